//! Rust's parking_lot as a plug-in. Any other `lock_api::RawMutex` can take its place.
//!
//!     cargo build --release
//!     lockscale check --plugin target/release/libparking_lot_plugin.so

use parking_lot::lock_api::RawMutex as _;
use parking_lot::RawMutex as Lock;
use std::mem::size_of;
use std::os::raw::{c_char, c_int, c_void};

/// The start of `struct ls_lock_ops`. lockscale takes the fields that are left out to be zero.
#[repr(C)]
struct Ops {
    name: *const c_char,
    size: usize,
    acquire: extern "C" fn(&Lock, *mut c_void),
    release: unsafe extern "C" fn(&Lock, *mut c_void),
    try_acquire: extern "C" fn(&Lock, *mut c_void) -> bool,
    shared_mode: [usize; 2],
    init: unsafe extern "C" fn(*mut Lock, *const c_void) -> c_int,
}

/// `struct ls_plugin`.
#[repr(C)]
pub struct Plugin {
    abi_version: u32,
    ops_size: u32,
    locks: &'static [Option<&'static Ops>; 2],
}

// The only raw pointer is to a constant string.
unsafe impl Sync for Ops {}

extern "C" fn acquire(lock: &Lock, _thread: *mut c_void) {
    lock.lock()
}

unsafe extern "C" fn release(lock: &Lock, _thread: *mut c_void) {
    lock.unlock()
}

extern "C" fn try_acquire(lock: &Lock, _thread: *mut c_void) -> bool {
    lock.try_lock()
}

unsafe extern "C" fn init(lock: *mut Lock, _config: *const c_void) -> c_int {
    lock.write(Lock::INIT);
    0
}

static OPS: Ops = Ops {
    name: b"parking-lot\0".as_ptr().cast(),
    size: size_of::<Lock>(),
    acquire,
    release,
    try_acquire,
    shared_mode: [0; 2],
    init,
};

#[export_name = "lockscale_plugin"]
pub static PLUGIN: Plugin = Plugin {
    abi_version: 1,
    ops_size: size_of::<Ops>() as u32,
    locks: &[Some(&OPS), None],
};
