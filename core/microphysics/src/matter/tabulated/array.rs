//! One dataset of a table, in memory that the caller chooses.

/// Bytes that can be read and repaired.
trait Storage: AsRef<[u8]> + AsMut<[u8]> + Send + Sync {}
impl<T: AsRef<[u8]> + AsMut<[u8]> + Send + Sync> Storage for T {}

/// An array of numbers in C order.
///
/// It holds bytes so that it can be a copy-on-write map of a file, which the processes of a node then share.
pub struct TableArray {
    shape: Vec<usize>,
    bytes: Box<dyn Storage>,
}

/// The numbers of a [`TableArray`].
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a>(&'a [[u8; 8]]);

impl Numbers<'_> {
    #[inline(always)]
    pub fn get(self, index: usize) -> f64 {
        f64::from_le_bytes(self.0[index])
    }
}

impl TableArray {
    /// An array of these values. A single number may have an empty shape.
    pub fn new(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Self {
        Self::from_bytes(shape, values.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>())
    }

    /// An array of little-endian 64-bit floats, at any alignment. Only defective values are written to.
    pub fn from_bytes(
        shape: &[usize],
        bytes: impl AsRef<[u8]> + AsMut<[u8]> + Send + Sync + 'static,
    ) -> Self {
        Self { shape: shape.to_vec(), bytes: Box::new(bytes) }
    }

    /// The length of each dimension.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// Every value, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> {
        self.numbers().0.iter().map(|&bytes| f64::from_le_bytes(bytes))
    }

    pub(super) fn numbers(&self) -> Numbers<'_> {
        Numbers((*self.bytes).as_ref().as_chunks().0)
    }

    pub(super) fn set(&mut self, index: usize, value: f64) {
        (*self.bytes).as_mut().as_chunks_mut().0[index] = value.to_le_bytes();
    }
}
