//! The allocator, which is set for speed in a command and for thrift in the server.

/// Loading a library and searching allocate many small things, which this does much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Makes the allocator give freed memory back. With huge pages and delayed purging, a long run of
/// searches holds on to a gigabyte.
///
/// It only reads its options as the process starts, so this replaces the process with itself. If
/// that fails, or the user has set an option, the server goes on as it is.
pub fn prefer_thrift() {
    #[cfg(unix)]
    {
        use std::env;
        use std::os::unix::process::CommandExt;

        const OPTIONS: [(&str, &str); 2] =
            [("MIMALLOC_ALLOW_THP", "0"), ("MIMALLOC_PURGE_DELAY", "0")];
        let mut arguments = env::args_os();
        if OPTIONS.iter().all(|(name, _)| env::var_os(name).is_none())
            && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
        {
            let mut command = std::process::Command::new(program);
            let error = command.arg0(name).args(arguments).envs(OPTIONS).exec();
            tracing::warn!("the server keeps more memory than it needs: {error}");
        }
    }
}
