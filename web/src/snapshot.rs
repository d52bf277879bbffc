//! The contents of the program's own snapshots. The page puts them in HDF5, and takes them out.

use crate::Numbers;
use crate::fault::{Fault, Kind};
use crate::whole::{Whole, region};
use js_sys::Uint8Array;
use ndarray::ArrayViewD;
use nurad_core::Dataset;
use nurad_core::snapshot::{Contents, FORMAT, HEADER, Header, PROFILE, checksum, with_totals};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[derive(Serialize, Deserialize)]
struct Array {
    path: String,
    units: String,
    shape: Vec<usize>,
    values: Numbers,
}

#[derive(Serialize, Deserialize)]
struct Bytes {
    path: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    values: Uint8Array,
}

/// A file's datasets and attributes. Whole numbers are in decimal, for JavaScript's would lose bits.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    arrays: Vec<Array>,
    bytes: Vec<Bytes>,
    integers: Vec<(String, String)>,
    texts: Vec<(String, String)>,
    time: f64,
}

impl Stored {
    /// Of a run that started from a `profile`, if it had one.
    pub fn of(run: &Whole, profile: Option<&[u8]>) -> Self {
        let Contents { header, texts, grid } = Contents::new(&run.tile, run.header());
        let arrays = grid.into_iter().chain(with_totals(run.datasets())).map(
            |Dataset { path, units, shape, values, .. }| Array {
                path,
                units: units.into(),
                shape,
                values: values.into_iter().collect(),
            },
        );
        let json = serde_json::to_vec(&header).expect("a header is plain data");
        let bytes = [(HEADER, Some(&json[..])), (PROFILE, profile)].into_iter();
        let bytes = bytes
            .filter_map(|(path, values)| Some(Bytes { path: path.into(), values: values?.into() }))
            .collect();
        let texts = texts.map(|(name, text)| (name.into(), text)).to_vec();
        let stored = Self { arrays: arrays.collect(), bytes, integers: Vec::new(), texts, time: header.time };
        let integers = [("format", FORMAT), ("step", header.step as i64), ("checksum", stored.checksum())];
        Self { integers: integers.map(|(name, number)| (name.into(), number.to_string())).to_vec(), ..stored }
    }

    fn checksum(&self) -> i64 {
        let arrays = self.arrays.iter().map(|Array { path, shape, values, .. }| {
            checksum::of_block(path, shape, &vec![0; shape.len()], shape, &values.0)
        });
        let bytes =
            self.bytes.iter().map(|Bytes { path, values }| checksum::of_bytes(path, &values.to_vec()));
        arrays.chain(bytes).fold(0, i64::wrapping_add)
    }

    fn integer(&self, name: &str) -> Option<i64> {
        self.integers.iter().find(|it| it.0 == name)?.1.parse().ok()
    }

    fn bytes(&self, path: &str) -> Option<Vec<u8>> {
        self.bytes.iter().find(|it| it.path == path).map(|it| it.values.to_vec())
    }
}

/// A snapshot that has been checked.
#[wasm_bindgen]
pub struct Snapshot {
    pub(crate) header: Header,
    stored: Stored,
}

#[wasm_bindgen]
impl Snapshot {
    /// From what `Solver.save` gave, or from what a file of the native program holds.
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Stored")] stored: JsValue) -> Result<Self, JsValue> {
        Ok(Self::check(stored)
            .map_err(|cause| Fault::new(Kind::File, format!("it is no whole snapshot: {cause}")))?)
    }

    /// The text of its problem.
    pub fn problem(&self) -> String {
        self.header.problem.clone()
    }

    /// The file of the star that it started from.
    pub fn profile(&self) -> Option<Vec<u8>> {
        self.stored.bytes(PROFILE)
    }
}

impl Snapshot {
    fn check(stored: JsValue) -> Result<Self, Box<dyn std::error::Error>> {
        let stored: Stored = serde_wasm_bindgen::from_value(stored)?;
        if stored.integer("format").ok_or("it has no format")? > FORMAT {
            return Err("a newer nurad wrote it".into());
        } else if stored.integer("checksum").is_some_and(|sum| sum != stored.checksum()) {
            return Err("its contents do not match its checksum".into());
        }
        Ok(Self { header: serde_json::from_slice(&stored.bytes(HEADER).ok_or("it has no header")?)?, stored })
    }

    /// The box at an `offset` of a dataset, in row-major order.
    pub(crate) fn block(&self, path: &str, offset: &[usize], shape: &[usize]) -> Result<Vec<f64>, String> {
        let holds = |whole: &[usize]| {
            whole.len() == shape.len() && (0..shape.len()).all(|n| offset[n] + shape[n] <= whole[n])
        };
        let array = self.stored.arrays.iter().find(|array| array.path == path && holds(&array.shape));
        let values = array.and_then(|array| ArrayViewD::from_shape(&array.shape[..], &array.values.0).ok());
        let values = values.ok_or(format!("it lacks /{path}"))?;
        Ok(values.slice_each_axis(|along| region(offset, shape, along.axis.0)).iter().copied().collect())
    }
}
