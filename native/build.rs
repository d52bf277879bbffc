//! Finds the commit that `nurad --version` names and the libraries' run paths, and says what to install if there is no HDF5.

use std::path::Path;
use std::process::Command;

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output =
        Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_string())
}

fn commit() -> Option<String> {
    // A package remembers the commit that it was made from.
    if let Ok(information) = std::fs::read_to_string(".cargo_vcs_info.json") {
        return information.split('"').skip_while(|&word| word != "sha1").nth(2).map(String::from);
    }
    output_of("git", &["ls-files", "--error-unmatch", "build.rs"])?;
    // Git adds to this log at every commit and checkout.
    let log = output_of("git", &["rev-parse", "--git-path", "logs/HEAD"])?;
    if Path::new(&log).exists() {
        println!("cargo::rerun-if-changed={log}");
    }
    output_of("git", &["rev-parse", "HEAD"])
}

/// Whether there is an HDF5 in any of the places where its crate looks on Linux.
fn has_hdf5() -> bool {
    let is_set = |name| std::env::var_os(name).is_some();
    let in_usual_place = ["hdf5/serial/H5pubconf.h", "H5pubconf.h", "H5pubconf-64.h"]
        .iter()
        .any(|header| Path::new("/usr/include").join(header).exists());
    let pkg_config = std::env::var("PKG_CONFIG").unwrap_or("pkg-config".into());
    is_set("HDF5_DIR")
        || is_set("CARGO_FEATURE_BUNDLED_HDF5")
        || in_usual_place
        || output_of(&pkg_config, &["--exists", "hdf5"]).is_some()
}

/// The folders of an HDF5 and an MPI that the loader may not know.
fn library_folders() -> Vec<String> {
    let hdf5 = std::env::var("HDF5_DIR")
        .into_iter()
        .flat_map(|root| ["lib", "lib64"].map(|name| format!("{root}/{name}")));
    let wrapper =
        std::env::var_os("CARGO_FEATURE_MPI").map(|_| std::env::var("MPICC").unwrap_or("mpicc".into()));
    let flags = wrapper.and_then(|wrapper| output_of(&wrapper, &["-show"])).unwrap_or_default();
    let mpi = flags.split_whitespace().filter_map(|flag| flag.strip_prefix("-L")).map(String::from);
    hdf5.chain(mpi).filter(|folder| Path::new(folder).is_dir()).collect()
}

fn main() {
    println!("cargo::rerun-if-env-changed=HDF5_DIR\ncargo::rerun-if-env-changed=MPICC");
    library_folders().iter().for_each(|folder| println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}"));
    println!("cargo::rerun-if-changed=build.rs");
    if cfg!(target_os = "linux") && !has_hdf5() {
        println!(
            "cargo::error=nurad needs HDF5. Install it (Debian and Ubuntu: apt-get install libhdf5-dev pkg-config), \
             or set HDF5_DIR to yours, or add `--features bundled-hdf5` to compile it with CMake 3.26 or later."
        );
    }
    let commit = commit().unwrap_or("unknown".into());
    println!("cargo::rustc-env=NURAD_COMMIT={commit:.12}");
}
