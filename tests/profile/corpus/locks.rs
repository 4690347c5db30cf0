// Threads contend for a mutex, beside one that waits for a message: `locks [idle]`.
#[cfg(feature = "parking_lot")]
use parking_lot::Mutex;
#[cfg(not(feature = "parking_lot"))]
use std::sync::Mutex;
use std::{sync::mpsc, sync::Arc, thread, time::Duration};

#[inline(never)]
fn update_totals(totals: &Mutex<u64>) {
    let _guard = totals.lock();
    thread::sleep(Duration::from_micros(300));
}

fn main() {
    let is_idle = std::env::args().count() > 1;
    let totals = Arc::new(Mutex::new(0));
    let (_sender, receiver) = mpsc::channel::<()>();
    thread::spawn(move || receiver.recv());
    for _ in 0..if is_idle { 1 } else { 3 } {
        let totals = totals.clone();
        thread::spawn(move || loop {
            if !is_idle {
                update_totals(&totals);
            }
            for i in 0..20000u64 {
                unsafe { std::ptr::read_volatile(&i) };
            }
        });
    }
    thread::sleep(Duration::from_millis(400));
    std::process::exit(0);
}
