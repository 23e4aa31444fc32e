//! The guards, over real sockets. Each site listens on loopback, but has the rules of the address
//! that its test names.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use perix_proto::Role;
use tempfile::TempDir;
use tokio::runtime::Runtime;
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

use super::{Access, serve};
use crate::hub::Hub;
use crate::store::Store;
use crate::{Config, listen, write_keys};

const GUARDED: [&str; 8] = [
    "/",
    "/assets/main.js",
    "/api/status",
    "/api/jobs/1",
    "/jobs/1/picture.png",
    "/jobs/1/result.npy",
    "/metrics/../api/status",
    "/nowhere",
];

struct TestSite {
    address: SocketAddr,
    config: Config,
    _runtime: Runtime,
    directory: TempDir,
}

impl TestSite {
    fn start(rules_of: &str, keyed: bool, insecure: bool) -> Self {
        let directory = TempDir::new().unwrap();
        write_keys(directory.path()).unwrap();
        let mut config = Config::new(directory.path());
        config.key = keyed.then(|| directory.path().join("coordinator.pem"));
        (config.http, config.insecure) = (Some("desk:1".into()), insecure);
        let hub = Hub::new(Store::open(&config.state, None).unwrap(), config.limits);
        let access = Access::new(&config, rules_of.parse().unwrap()).unwrap();
        let runtime = Runtime::new().unwrap();
        let loopback = ["127.0.0.1:0".parse().unwrap()];
        let (listener, address) = runtime.block_on(async { listen::bind(&loopback) }).unwrap();
        runtime.spawn(serve(listener, Arc::new(hub), access));
        Self { address, config, _runtime: runtime, directory }
    }

    /// The last word of a file, as a user would copy it.
    fn password(&self, file: &str) -> String {
        let text = std::fs::read_to_string(self.directory.path().join(file)).unwrap();
        text.split_whitespace().last().unwrap().to_owned()
    }

    fn plain(&self, path: &str, headers: &str) -> String {
        ask(TcpStream::connect(self.address).unwrap(), "GET", path, headers)
    }

    /// Trusts what `client.pem` does.
    fn secure(&self, path: &str, headers: &str) -> String {
        let certificates = CertificateDer::pem_file_iter(self.directory.path().join("client.pem"));
        let mut roots = RootCertStore::empty();
        roots.add(certificates.unwrap().last().unwrap().unwrap()).unwrap();
        let config = ClientConfig::builder_with_provider(crate::tls::cryptography());
        let config = config.with_safe_default_protocol_versions().unwrap();
        let config = config.with_root_certificates(roots).with_no_client_auth();
        let name = Role::Coordinator.certificate_name().try_into().unwrap();
        let tls = ClientConnection::new(config.into(), name).unwrap();
        ask(StreamOwned::new(tls, TcpStream::connect(self.address).unwrap()), "GET", path, headers)
    }
}

fn ask(mut stream: impl Read + Write, method: &str, path: &str, headers: &str) -> String {
    write!(stream, "{method} {path} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n").unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    assert!(response.contains("content-security-policy: default-src 'none';"), "{response}");
    response
}

fn signed(host: &str, password: &str) -> String {
    let pair = BASE64_STANDARD.encode(format!("anyone:{password}"));
    format!("Host: {host}\r\nAuthorization: Basic {pair}")
}

fn status(response: &str) -> u16 {
    response[9..12].parse().unwrap()
}

#[test]
fn on_loopback_only_its_own_names_are_answered() {
    let site = TestSite::start("127.0.0.1:1", false, false);
    for host in ["localhost", "LOCALHOST:9", "127.0.0.1:9", "127.0.1.1", "[::1]:9", "desk:9"] {
        assert_eq!(status(&site.plain("/api/status", &format!("Host: {host}"))), 200, "{host}");
    }
    for host in ["a.invalid", "localhost.a.invalid", "127.0.0.1.a.invalid:9", "192.0.2.1", "[::]"] {
        for path in GUARDED.into_iter().chain(["/metrics"]) {
            assert_eq!(status(&site.plain(path, &format!("Host: {host}"))), 403, "{host}{path}");
        }
    }
    for headers in ["Accept: */*", "Host:", "Host: a@localhost", "Host: localhost\r\nHost: a"] {
        assert_eq!(status(&site.plain("/", headers)), 400, "{headers}");
    }
}

#[test]
fn off_loopback_the_password_is_asked_for_and_taken_only_over_tls() {
    let site = TestSite::start("192.0.2.1:1", true, false);
    let password = site.password("client.pem");
    for path in GUARDED {
        for headers in ["Host: lab1:80".to_owned(), signed("lab1:80", &password)] {
            let response = site.plain(path, &headers);
            assert!(response.contains(&format!("location: https://lab1:80{path}\r\n")));
            assert!(status(&response) == 307 && !response.contains("www-authenticate"));
        }
        let response = site.secure(path, "Host: lab1");
        assert!(response.contains("www-authenticate: Basic") && response.contains("client.pem"));
        assert_eq!(status(&response), 401);
    }
    for wrong in ["", &password[1..], &format!("{password}0"), &site.password("worker.pem")] {
        assert_eq!(status(&site.secure("/", &signed("lab1", wrong))), 401);
    }
    assert_eq!(status(&site.secure("/", "Host: lab1\r\nAuthorization: Basic ?")), 401);
    assert_eq!(status(&site.secure("/api/status", &signed("lab1", &password))), 200);
    assert_eq!(status(&site.plain("/metrics", "Host: lab1")), 200);

    let key = std::fs::read_to_string(site.directory.path().join("client.pem")).unwrap();
    assert_eq!(status(&site.secure("/", &signed("lab1", key.lines().last().unwrap()))), 200);
}

#[test]
fn insecure_allows_plain_http_but_still_needs_a_password() {
    for (keyed, file) in [(true, "client.pem"), (false, "page-password")] {
        let site = TestSite::start("192.0.2.1:1", keyed, true);
        let response = site.plain("/api/status", "Host: lab1");
        assert!(status(&response) == 401 && response.contains(file), "{response}");
        // Starting again keeps the password.
        Access::new(&site.config, "192.0.2.1:1".parse().unwrap()).unwrap();
        assert_eq!(status(&site.plain("/", &signed("lab1", &site.password(file)))), 200);
        #[cfg(unix)]
        {
            let permissions = site.directory.path().join(file).metadata().unwrap().permissions();
            assert_eq!(std::os::unix::fs::PermissionsExt::mode(&permissions) & 0o777, 0o600);
        }
    }
}

#[test]
fn a_key_locks_the_page_on_loopback_too() {
    let site = TestSite::start("[::1]:1", true, false);
    let password = site.password("client.pem");
    assert_eq!(status(&site.plain("/", "Host: localhost")), 401);
    assert_eq!(status(&site.plain("/", &signed("a.invalid", &password))), 403);
    assert_eq!(status(&site.plain("/", &signed("localhost", &password))), 200);
    let worker = std::fs::read_to_string(site.directory.path().join("worker.pem")).unwrap();
    assert!(!worker.contains(&password));
}

#[test]
fn no_route_takes_a_method_that_changes_things() {
    let site = TestSite::start("127.0.0.1:1", false, false);
    for path in &GUARDED[..6] {
        for method in ["POST", "PUT", "PATCH", "DELETE"] {
            let stream = TcpStream::connect(site.address).unwrap();
            assert_eq!(status(&ask(stream, method, path, "Host: localhost")), 405);
        }
    }
}
