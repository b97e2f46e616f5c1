//! What the system says about processes.

use std::fs;
use std::process::Command;
use std::time::Duration;

use super::Client;

/// The live processes with this parent, or all of them.
pub fn processes(parent: Option<u32>) -> Vec<u32> {
    let table = Command::new("ps").args(["-e", "-o", "pid=,ppid=,state="]).output().unwrap().stdout;
    let row = |line: &str| {
        let [id, of, state] = line.split_whitespace().collect::<Vec<_>>()[..] else { return None };
        let is_wanted = parent.is_none_or(|parent| of == parent.to_string()) && state != "Z";
        id.parse().ok().filter(|_| is_wanted)
    };
    String::from_utf8_lossy(&table).lines().filter_map(row).collect()
}

/// A figure of `/proc/PID/status`, in megabytes.
pub fn memory(client: &Client, name: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", client.process.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() / 1024.0
}

/// Whether a thread of the server is computing, or would if it had a core.
pub fn is_busy(client: &Client) -> bool {
    let threads = fs::read_dir(format!("/proc/{}/task", client.process.id())).unwrap();
    let mut states =
        threads.flatten().filter_map(|it| fs::read_to_string(it.path().join("stat")).ok());
    states.any(|state| state.contains(") R "))
}

/// The processor time of the children that have ended, and of theirs.
pub fn time_of_children() -> Duration {
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    let fields = stat.rsplit_once(") ").unwrap().1.split(' ');
    let hundredths: u64 = fields.skip(13).take(2).map(|it| it.parse::<u64>().unwrap()).sum();
    Duration::from_millis(10 * hundredths)
}
