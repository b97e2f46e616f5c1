//! Ties a child to this process with a process group.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// A shell that leads the child's process group, and kills the group when its input closes.
/// The kernel closes that pipe however this process ends, so it also covers `SIGKILL`.
pub struct Guard(Child);

impl Guard {
    pub fn spawn(mut command: Command, memory: Option<u64>) -> io::Result<(Child, Self)> {
        let shell = Command::new("/bin/sh")
            .args(["-c", "read line; kill -9 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        command.process_group(shell.id() as i32);
        let guard = Self(shell);
        if let Some(bytes) = memory {
            // GHC reserves a terabyte of addresses, so the limit is on data, not on addresses.
            let limit = libc::rlimit { rlim_cur: bytes as _, rlim_max: bytes as _ };
            // SAFETY: `setrlimit` is one system call, which neither allocates nor takes a lock.
            // It fails only where a lower limit is already in force.
            unsafe {
                command.pre_exec(move || {
                    libc::setrlimit(libc::RLIMIT_DATA, &limit);
                    Ok(())
                });
            }
        }
        Ok((command.spawn()?, guard))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes the shell's input first.
        self.0.wait().ok();
    }
}
