//! Projects, installed packages and child processes.
