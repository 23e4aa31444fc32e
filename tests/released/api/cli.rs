//! What `perix-cli` 0.1.0 offers.

use std::ffi::OsString;

use perix_cli::run;

fn free_items() {
    fn call_run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) {
        let _: u8 = run(args);
    }
}
