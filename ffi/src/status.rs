//! Error codes and their messages, and the guard that keeps panics on this side of the boundary.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use perix_core::Error;

/// The call succeeded. Treat any other code as a failure, as more may be added.
pub const PERIX_OK: i32 = 0;
/// The request was sound but could not be met: no connected partition was found, say.
pub const PERIX_FAILED: i32 = 1;
/// An argument is at fault.
pub const PERIX_BAD_INPUT: i32 = 2;
/// A fault in Perix itself. The process can go on.
pub const PERIX_INTERNAL_ERROR: i32 = 3;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last call failed, or "" if it succeeded. Valid until its next call.
#[unsafe(no_mangle)]
pub extern "C" fn perix_last_error() -> *const c_char {
    // The storage is gone if an exit handler calls this.
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) struct Failure {
    code: i32,
    message: String,
}

impl Failure {
    pub(crate) fn bad_input(message: impl Into<String>) -> Self {
        Self { code: PERIX_BAD_INPUT, message: message.into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = if error.is_bad_input() { PERIX_BAD_INPUT } else { PERIX_FAILED };
        Self { code, message: error.to_string() }
    }
}

/// Runs a call, keeps its message, and returns its code.
pub(crate) fn guarded(call: impl FnOnce() -> Result<(), Failure>) -> i32 {
    let outcome = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        let message = format!("internal error, please report it: {cause}");
        Err(Failure { code: PERIX_INTERNAL_ERROR, message })
    });
    let (code, message) =
        outcome.map_or_else(|it| (it.code, it.message), |()| (PERIX_OK, String::new()));
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    code
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    fn last_error() -> String {
        unsafe { CStr::from_ptr(perix_last_error()) }.to_str().unwrap().to_owned()
    }

    #[test]
    fn a_panic_becomes_a_code_and_a_message_for_its_thread_alone() {
        assert_eq!(guarded(|| panic!("part {}\0is lost", 7)), PERIX_INTERNAL_ERROR);
        assert!(last_error().ends_with("part 7 is lost"));
        assert_eq!(std::thread::spawn(last_error).join().unwrap(), "");
        assert_eq!(guarded(|| Ok(())), PERIX_OK);
        assert_eq!(last_error(), "");
    }
}
