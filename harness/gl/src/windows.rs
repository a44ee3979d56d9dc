//! What a process that holds a driver needs of Windows, and Rust's library lacks.

use std::ffi::c_int;
use std::ptr::null;

use windows_sys::Win32::System::Console::{
    GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
};
use windows_sys::Win32::System::Diagnostics::Debug::{
    SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_BREAKAWAY_OK,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

/// Whatever this process starts from now on is killed when it ends, however it ends.
pub fn bind_descendants() {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
    let size = size_of_val(&limits) as u32;
    // SAFETY: the structure is the one that the class names. The job's only handle is never closed
    // by us, and the later calls refuse a null one.
    unsafe {
        let job = CreateJobObjectW(null(), null());
        let class = JobObjectExtendedLimitInformation;
        SetInformationJobObject(job, class, (&raw const limits).cast(), size);
        AssignProcessToJobObject(job, GetCurrentProcess());
    }
}

/// Joins standard output to standard error, and has a crash end the process without a dialog.
pub fn quieten() {
    unsafe extern "C" {
        fn _dup2(from: c_int, to: c_int) -> c_int;
    }
    // SAFETY: no pointer is passed, and nothing of ours owns the handle that `_dup2` closes.
    unsafe {
        // For our C runtime, and then for any that a driver brings.
        _dup2(2, 1);
        SetStdHandle(STD_OUTPUT_HANDLE, GetStdHandle(STD_ERROR_HANDLE));
        SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    }
}
