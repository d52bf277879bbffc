//! `nurad._native`, which the Python files in `../nurad` give its documented form. `_native.pyi` has its types.
//!
//! Whatever can take long lets go of the GIL.

mod convert;
mod folder;
mod physics;
mod run;
mod simulation;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::folder::{history, snapshot, snapshots};
    #[pymodule_export]
    use crate::physics::Physics;
    #[pymodule_export]
    use crate::run::{command, main, plot};
    #[pymodule_export]
    use crate::simulation::Simulation;
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn problems() -> Vec<&'static str> {
        nurad_problems::all().iter().map(|built_in| built_in.name).collect()
    }

    #[pyfunction]
    fn column_unit(name: &str) -> Option<&'static str> {
        nurad_core::Column::named(name).map(|column| column.unit)
    }

    #[pyfunction]
    fn start_hdf5() {
        nurad::embed::start_hdf5();
    }
}
