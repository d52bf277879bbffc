//! Small dense matrices that couple a zone's groups.
//!
//! A matrix is stored column by column, each padded to whole blocks of lanes. A product then adds scaled
//! columns into registers, and never sums across a vector, whose order would depend on its width.

/// How the columns of a square matrix are padded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Padding {
    pub size: usize,
    /// Values that are held in registers together.
    pub lanes: usize,
    /// The length of a padded column.
    pub stride: usize,
}

impl Padding {
    /// Each choice of lanes is compiled apart, and adds to the page's download.
    pub const HAS_SIXTEEN: bool = !cfg!(target_arch = "wasm32");

    pub fn new(size: usize) -> Self {
        let choices = [20, 16, 12, 8].into_iter().filter(|&lanes| lanes != 16 || Self::HAS_SIXTEEN);
        let lanes = choices.min_by_key(|&lanes| size.next_multiple_of(lanes)).unwrap_or(8);
        Self { size, lanes, stride: size.next_multiple_of(lanes) }
    }

    /// Values in a whole matrix.
    pub fn area(self) -> usize {
        self.size * self.stride
    }
}

/// Calls a function whose first generic argument is a [`Padding`]'s lanes.
macro_rules! with_lanes {
    ($padding:expr, $function:ident$(::<$more:literal>)?($($argument:expr),*)) => {
        match $padding.lanes {
            20 => $function::<20 $(, $more)?>($($argument),*),
            16 if $crate::solvers::Padding::HAS_SIXTEEN => $function::<16 $(, $more)?>($($argument),*),
            12 => $function::<12 $(, $more)?>($($argument),*),
            _ => $function::<8 $(, $more)?>($($argument),*),
        }
    };
}
pub(crate) use with_lanes;

/// `out` = `matrix` × `vector`, where `out` is padded and `vector` is not.
#[inline(always)]
pub(crate) fn multiply<const LANES: usize>(
    matrix: &[impl Copy + Into<f64>],
    vector: &[f64],
    out: &mut [f64],
) {
    let (matrix, out) = (matrix.as_chunks::<LANES>().0, out.as_chunks_mut::<LANES>().0);
    let blocks = out.len();
    for (block, out) in out.iter_mut().enumerate() {
        let mut sums = [0.0; LANES];
        for (column, &scale) in vector.iter().enumerate() {
            let column = &matrix[column * blocks + block];
            for lane in 0..LANES {
                sums[lane] += column[lane].into() * scale;
            }
        }
        *out = sums;
    }
}

/// Inverts a diagonally dominant matrix in place by Gauss-Jordan elimination. `spare` is a padded column.
#[inline(always)]
pub(crate) fn invert<const LANES: usize>(matrix: &mut [f64], spare: &mut [f64]) {
    let stride = spare.len();
    for pivot in 0..matrix.len() / stride {
        spare.copy_from_slice(&matrix[pivot * stride..][..stride]);
        let scale = 1.0 / spare[pivot];
        spare.iter_mut().for_each(|value| *value *= -scale);
        let lanes = spare.as_chunks::<LANES>().0;
        for column in matrix.chunks_exact_mut(stride) {
            let factor = column[pivot];
            for (column, &spare) in column.as_chunks_mut::<LANES>().0.iter_mut().zip(lanes) {
                let mut sums = *column;
                for lane in 0..LANES {
                    sums[lane] += factor * spare[lane];
                }
                *column = sums;
            }
            column[pivot] = factor * scale;
        }
        spare[pivot] = scale;
        matrix[pivot * stride..][..stride].copy_from_slice(spare);
    }
}
