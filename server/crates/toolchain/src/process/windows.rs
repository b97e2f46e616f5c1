//! Ties a child to this process with a job object.

use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::{io, ptr};

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOB_OBJECT_LIMIT_PROCESS_MEMORY, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, CREATE_SUSPENDED, OpenThread, ResumeThread, THREAD_SUSPEND_RESUME,
};

/// A job that holds the child and all that it starts, and ends them when its handle closes.
/// Windows closes that handle however this process ends.
pub struct Guard {
    job: OwnedHandle,
}

impl Guard {
    pub fn spawn(mut command: Command, memory: Option<u64>) -> io::Result<(Child, Self)> {
        let guard = Self::new(memory)?;
        // GHCup's `ghc.exe` starts the real GHC at once, so it must not run before it is in the job.
        let mut child = command.creation_flags(CREATE_SUSPENDED | CREATE_NO_WINDOW).spawn()?;
        // SAFETY: both handles are open.
        let joined =
            unsafe { AssignProcessToJobObject(guard.job.as_raw_handle(), child.as_raw_handle()) };
        if let Err(error) = check(joined != 0).and_then(|()| resume(child.id())) {
            child.kill().ok();
            return Err(error);
        }
        Ok((child, guard))
    }

    fn new(memory: Option<u64>) -> io::Result<Self> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
        if let Some(bytes) = memory {
            limits.BasicLimitInformation.LimitFlags |= JOB_OBJECT_LIMIT_PROCESS_MEMORY;
            limits.ProcessMemoryLimit = bytes.try_into().unwrap_or(usize::MAX);
        }
        let (kind, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the handle is new, and `limits` has the type and the size that `kind` asks for.
        unsafe {
            let job = owned(CreateJobObjectW(ptr::null(), ptr::null()))?;
            let limits = (&raw const limits).cast();
            check(SetInformationJobObject(job.as_raw_handle(), kind, limits, size) != 0)?;
            Ok(Self { job })
        }
    }
}

/// Starts the threads of a suspended process. The standard library keeps their handles to itself.
fn resume(process: u32) -> io::Result<()> {
    let mut entry = THREADENTRY32::default();
    entry.dwSize = size_of_val(&entry) as u32;
    // SAFETY: each handle is new, and `entry` has its size filled in.
    unsafe {
        let threads = owned(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0))?;
        let mut has_entry = Thread32First(threads.as_raw_handle(), &mut entry) != 0;
        while has_entry {
            if entry.th32OwnerProcessID == process {
                let thread = owned(OpenThread(THREAD_SUSPEND_RESUME, 0, entry.th32ThreadID))?;
                check(ResumeThread(thread.as_raw_handle()) != u32::MAX)?;
            }
            has_entry = Thread32Next(threads.as_raw_handle(), &mut entry) != 0;
        }
    }
    Ok(())
}

fn check(has_succeeded: bool) -> io::Result<()> {
    if has_succeeded { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// # Safety
///
/// `handle` is what a call has just returned, and nothing else closes it.
unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    check(!handle.is_null() && handle != INVALID_HANDLE_VALUE)?;
    // SAFETY: it is open, and the caller gives it up.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}
