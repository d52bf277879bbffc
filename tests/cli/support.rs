//! Starting the program in a scratch folder, and reading what it leaves there.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const NURAD: &str = env!("CARGO_BIN_EXE_nurad");
/// A command that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(240);

/// Polls until `done`.
#[track_caller]
fn wait_for(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(3));
    }
}

pub fn signal(process: u32, name: &str) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status().unwrap().success()
    );
}

pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}\n{}", self.out, self.errors);
        self
    }

    /// Checks for one error message, which holds each of `words`.
    #[track_caller]
    pub fn complains(self, words: &[&str]) -> Self {
        assert_eq!(
            self.errors.lines().filter(|line| line.starts_with("error: ")).count(),
            1,
            "{}",
            self.errors
        );
        words.iter().for_each(|word| assert!(self.errors.contains(word), "no `{word}` in: {}", self.errors));
        self
    }
}

/// A shell command under way. It is killed if its test fails first.
pub struct Running {
    child: Child,
    logs: [tempfile::NamedTempFile; 2],
}

impl Running {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Polls until `done`, which must come before the command ends.
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, mut done: impl FnMut() -> bool) {
        wait_for(what, || done() || self.child.try_wait().unwrap().is_some());
        assert!(done(), "the command ended before {what}: {}", self.logs().join("\n"));
    }

    fn logs(&self) -> [String; 2] {
        self.logs.each_ref().map(|log| std::fs::read_to_string(log).unwrap())
    }

    #[track_caller]
    pub fn wait(mut self) -> Outcome {
        wait_for("the command to end", || self.child.try_wait().unwrap().is_some());
        let [out, errors] = self.logs();
        Outcome { status: self.child.wait().unwrap().code(), out, errors }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// A scratch folder in which shell commands find `nurad`.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Starts a script. Begin it with `exec` to send signals to its program.
    pub fn start(&self, script: &str) -> Running {
        let logs = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        let folders = [self.path("bin"), Path::new(NURAD).parent().unwrap().to_owned()];
        let inherited = std::env::var_os("PATH").unwrap();
        let path =
            std::env::join_paths(folders.into_iter().chain(std::env::split_paths(&inherited))).unwrap();
        let mut command = Command::new("bash");
        command
            .args(["-ec", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env_remove("RUST_BACKTRACE");
        let settings = include_str!("../openmpi.env").lines().filter(|line| !line.starts_with('#'));
        command.envs(settings.filter_map(|line| line.split_once('=')));
        if std::os::unix::fs::MetadataExt::uid(&self.0.path().metadata().unwrap()) == 0 {
            command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
        }
        let [out, errors] = logs.each_ref().map(|log| log.as_file().try_clone().unwrap());
        Running { child: command.stdin(Stdio::null()).stdout(out).stderr(errors).spawn().unwrap(), logs }
    }

    #[track_caller]
    pub fn shell(&self, script: &str) -> Outcome {
        self.start(script).wait()
    }

    /// Runs a `nurad run` or `nurad resume` command to its end, into `folder`, and returns its digest.
    #[track_caller]
    pub fn digest(&self, command: &str, folder: &str) -> String {
        self.shell(&format!("{command} --no-plots --out {folder}")).exits(0);
        self.summary(folder)["digest"].as_str().unwrap().to_string()
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    /// The last value in a column of a history.
    pub fn last(&self, folder: &str, column: &str) -> f64 {
        let history = self.read(&format!("{folder}/history.csv"));
        let place = history.lines().next().unwrap().split(',').position(|name| name == column).unwrap();
        history.lines().last().unwrap().split(',').nth(place).unwrap().parse().unwrap()
    }

    /// A folder's snapshots in order, as paths from the desk.
    pub fn snapshots(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut paths: Vec<_> =
            names.filter(|name| name.ends_with(".h5")).map(|name| format!("{folder}/{name}")).collect();
        paths.sort();
        paths
    }

    /// Tests fork while others hold files open, and a lock would live on in the child. So this opens a copy.
    pub fn open(&self, snapshot: &str) -> hdf5::File {
        let copy = tempfile::NamedTempFile::new().unwrap();
        std::fs::copy(self.path(snapshot), &copy).unwrap();
        hdf5::File::open(&copy).unwrap()
    }

    pub fn attribute<T: hdf5::H5Type>(&self, snapshot: &str, name: &str) -> T {
        self.open(snapshot).attr(name).unwrap().read_scalar().unwrap()
    }

    pub fn times(&self, folder: &str) -> Vec<f64> {
        self.snapshots(folder).iter().map(|snapshot| self.attribute(snapshot, "time")).collect()
    }

    /// Checks that a history has one header, whole rows and rising times, and returns those.
    #[track_caller]
    pub fn history_times(&self, folder: &str) -> Vec<f64> {
        let text = self.read(&format!("{folder}/history.csv"));
        let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let header = lines.next().unwrap();
        assert_eq!(header[0], "time");
        let rows = lines.inspect(|row| assert_eq!(row.len(), header.len()));
        let times: Vec<f64> = rows.map(|row| row[0].parse().unwrap()).collect();
        assert!(times.is_sorted_by(|a, b| a < b), "{times:?}");
        times
    }

    /// Finishes the endless run of `problem` in `folder` a few steps on, and compares it with an unbroken one.
    #[track_caller]
    pub fn assert_resumes_exactly(&self, problem: &str, folder: &str) {
        let reached: i64 = self.attribute(self.snapshots(folder).last().unwrap(), "step");
        let end = format!("--set time.max_steps={} --threads 1", reached + 3);
        let resumed = self.digest(&format!("nurad resume {folder} {end}"), folder);
        assert_eq!(
            resumed,
            self.digest(&format!("nurad run {problem} {end}"), &format!("{folder}-unbroken"))
        );
        self.history_times(folder);
    }
}

/// Three steps take the sweeps in both orders, and start a solve from the trend of the last.
pub const EVERY_TERM: &str = "every-term --set time.max_steps=3";
/// Every term, on a small grid, with no end in sight.
pub const ENDLESS: &str = "every-term --set grid.x1.zones=12 --set grid.x2.zones=6 --set time.end=1e9 --set time.max_steps=1000000000 \
    --set output.snapshot_every=1e5";
