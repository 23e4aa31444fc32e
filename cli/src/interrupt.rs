//! What Ctrl-C and a scheduler's SIGTERM do: stop a search politely, and never leave half a file.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread::sleep;
use std::time::Duration;

use perix_core::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};

/// Seldom enough that hundreds of idle workers on one machine stay idle.
const POLL: Duration = Duration::from_millis(100);

/// `timeout` and `srun` deliver one request as two signals, so signals this close count once.
const ECHO: Duration = Duration::from_millis(500);

struct Plan {
    /// What the next signal cancels. With nothing here, it ends the process.
    search: Option<Cancel>,
    partial_files: Vec<PathBuf>,
}

fn plan() -> MutexGuard<'static, Plan> {
    static PLAN: Mutex<Plan> = Mutex::new(Plan { search: None, partial_files: Vec::new() });
    static LISTEN: Once = Once::new();
    LISTEN.call_once(listen);
    PLAN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first signal raises the returned flag, and a second ends the process.
pub(crate) fn cancel_on_signal() -> Cancel {
    plan().search.insert(Cancel::new()).clone()
}

/// Has `path` removed if a signal ends the process.
pub(crate) fn remove_on_signal(path: &Path) {
    plan().partial_files.push(path.to_owned());
}

/// If the machine refuses a thread or a handler, signals keep their usual effect.
fn listen() {
    let pending = Arc::new(AtomicUsize::new(0));
    let watched = Arc::clone(&pending);
    if std::thread::Builder::new().spawn(move || watch(&watched)).is_ok() {
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register_usize(signal, pending.clone(), signal as usize);
        }
    }
    // Once this is caught, a write past `ulimit -f` fails as on a full disk, and is cleaned up.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        Arc::new(std::sync::atomic::AtomicBool::new(false)),
    );
}

fn watch(pending: &AtomicUsize) {
    loop {
        sleep(POLL);
        let signal = pending.load(Ordering::Relaxed);
        if signal == 0 {
            continue;
        }
        let search = plan().search.take();
        if let Some(search) = search {
            search.cancel();
            sleep(ECHO);
            pending.store(0, Ordering::Relaxed);
        } else {
            for path in &plan().partial_files {
                let _ = std::fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}
