//! Collective writes through parallel HDF5, which the `hdf5` crate's own calls do not make.

use super::{Block, region};
use hdf5::{Dataset, Dataspace, Datatype, File, PropertyList, Result, h5check};
use hdf5_sys::h5p::{H5FD_mpio_xfer_t, H5Pcreate, H5Pset_dxpl_mpio};
use mpi::raw::AsRaw;
use std::path::Path;

/// Opens a file on every rank at once.
pub fn open(path: &Path) -> Result<File> {
    let world = mpi::topology::SimpleCommunicator::world().as_raw();
    let mut options = File::with_options();
    // One rank reads the file's structure for all.
    options.with_fapl(|access| access.mpio(world, None).all_coll_metadata_ops(true)).open_rw(path)
}

/// Writes one block from every rank at once, so that MPI can gather them into long stripes.
#[allow(unsafe_code)]
pub fn write(dataset: &Dataset, block: &Block) -> Result<()> {
    let values = block.values.as_slice().expect("blocks are in row-major order");
    let in_memory = Dataspace::try_new(block.values.shape())?;
    let in_file = dataset.space()?.select(region(&block.offset, block.values.shape()))?;
    let datatype = Datatype::from_type::<f64>()?;
    // SAFETY: the library's lock is held, every identifier is owned by a live value, and `values` has as many
    // numbers as `in_memory` describes.
    hdf5::sync::sync(|| unsafe {
        let transfer: PropertyList = hdf5::from_id(h5check(H5Pcreate(*hdf5::globals::H5P_DATASET_XFER))?)?;
        h5check(H5Pset_dxpl_mpio(transfer.id(), H5FD_mpio_xfer_t::H5FD_MPIO_COLLECTIVE))?;
        let (source, target) = (in_memory.id(), in_file.id());
        let status = hdf5_sys::h5d::H5Dwrite(
            dataset.id(),
            datatype.id(),
            source,
            target,
            transfer.id(),
            values.as_ptr().cast(),
        );
        h5check(status).map(drop)
    })
}
