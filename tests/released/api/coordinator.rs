//! What `perix-coordinator` 0.1.0 offers.

use std::fmt::{Debug, Display};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use perix_coordinator::{Config, Coordinator, Error, Limits, StoreError, write_keys};
use perix_proto::KeyError;

use crate::{Plain, any};

fn config_type() {
    let _: PathBuf = any::<Config>().state;
    let _: String = any::<Config>().listen;
    let _: Option<String> = any::<Config>().http;
    let _: Option<PathBuf> = any::<Config>().key;
    let _: bool = any::<Config>().insecure;
    let _: Limits = any::<Config>().limits;
    fn call_new(state: impl Into<PathBuf>) {
        let _: Config = Config::new(state);
    }
    implements!(Config: Plain + Clone + Debug);
}

fn limits_type() {
    let _: usize = any::<Limits>().cells;
    let _: usize = any::<Limits>().jobs;
    let _: usize = any::<Limits>().running_jobs;
    let _: usize = any::<Limits>().watchers;
    let _: usize = any::<Limits>().workers;
    let _: Option<u64> = any::<Limits>().store_bytes;
    implements!(Limits: Plain + Clone + Copy + Debug + Default);
}

fn error_type() {
    let _ = Error::BadAddress { address: any::<String>(), cause: any::<std::io::Error>() };
    let _ = Error::Exposed(any::<String>());
    let _ = Error::Listen { address: any::<String>(), cause: any::<std::io::Error>() };
    let _ = Error::Key(any::<KeyError>());
    let _ = Error::Store(any::<StoreError>());
    let _ = Error::KeysExist(any::<PathBuf>());
    let _ = Error::KeysUnwritable { path: any::<PathBuf>(), cause: any::<std::io::Error>() };
    let _ = Error::System { what: any::<&'static str>(), cause: any::<String>() };
    let _: bool = Error::is_bad_input(any::<&Error>());
    implements!(Error: Send + Sync + Unpin + Debug + std::error::Error + Display + From<KeyError> + From<StoreError>);
}

fn coordinator_type() {
    let _: Result<Coordinator, Error> = Coordinator::start(any::<Config>());
    let _: SocketAddr = Coordinator::address(any::<&Coordinator>());
    let _: Option<SocketAddr> = Coordinator::http_address(any::<&Coordinator>());
    let _: () = Coordinator::stop(any::<Coordinator>());
    implements!(Coordinator: Plain);
}

fn store_error_type() {
    let _ = StoreError::InUse(any::<PathBuf>());
    let _ = StoreError::Newer { path: any::<PathBuf>(), found: any::<i32>(), known: any::<i32>() };
    let _ = StoreError::Damaged { path: any::<PathBuf>(), cause: any::<String>() };
    let _ = StoreError::Full(any::<PathBuf>());
    let _ = StoreError::Disk { path: any::<PathBuf>(), cause: any::<String>() };
    implements!(Error: From<StoreError>);
    implements!(StoreError: Plain + Debug + std::error::Error + Display);
}

fn free_items() {
    let _: Result<Vec<PathBuf>, Error> = write_keys(any::<&Path>());
}
