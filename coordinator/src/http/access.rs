//! Who may see the page, and what a browser may do with it.

use std::net::{IpAddr, SocketAddr};
use std::path::Path;
use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, HOST, WWW_AUTHENTICATE};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use perix_proto::KeyError;
use ring::digest::{SHA256, digest};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;

use super::connections::Transport;
use super::password::{self, Password};
use super::{Refusal, metrics};
use crate::{Config, Error, tls};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-frame-options", "DENY"),
    ("referrer-policy", "no-referrer"),
    ("cache-control", "no-store"),
];

pub(crate) struct Access {
    /// On loopback, the name in `--http`. A request must carry it or another name of loopback, so
    /// that a web site cannot read the page by pointing its own name here.
    loopback_name: Option<String>,
    password: Option<Password>,
    tls: Option<TlsAcceptor>,
    /// Whether plain HTTP is sent on to HTTPS before a password is asked for.
    needs_tls: bool,
}

impl Access {
    /// The rules for a page that listens on `address`. The state directory must exist.
    pub(crate) fn new(config: &Config, address: SocketAddr) -> Result<Self, Error> {
        let on_loopback = address.ip().to_canonical().is_loopback();
        let key = config.key.as_deref();
        // A key shuts out this machine's other users too, so the page must not let them in.
        let password = (key.is_some() || !on_loopback)
            .then(|| {
                key.and_then(Password::read).map_or_else(|| Password::of_state(&config.state), Ok)
            })
            .transpose()?;
        let identity = |key: &Path| read_identity(key).ok_or(KeyError::NotAKey(key.to_owned()));
        let (tls, certificate_sha256) = key.map(identity).transpose()?.unzip();
        let needs_tls = !on_loopback && !config.insecure;
        if let Some(Password { file, .. }) = &password {
            tracing::info!(
                ?file,
                certificate_sha256,
                "the status page's password is the last word of a file"
            );
        }
        if !on_loopback && !needs_tls {
            tracing::warn!("--insecure: the status page takes its password over plain HTTP");
        }
        let given = config.http.as_deref().and_then(|http| http.rsplit_once(':'));
        let loopback_name = on_loopback.then(|| given.map_or("", |(name, _)| name).to_owned());
        Ok(Self { loopback_name, password, tls, needs_tls })
    }

    pub(crate) fn needs_tls(&self) -> bool {
        self.needs_tls
    }

    pub(super) fn tls(&self) -> Option<TlsAcceptor> {
        self.tls.clone()
    }

    /// What a request gets in place of its route's answer, if it is not let in.
    fn refuse(&self, request: &Request, transport: Transport) -> Option<Response> {
        let Some(host) = host(request) else {
            let message = "The request needs one valid Host header.";
            return Some(Refusal::new(StatusCode::BAD_REQUEST, message).into_response());
        };
        if self.loopback_name.as_ref().is_some_and(|name| !names_loopback(host.host(), name)) {
            let message = "This page listens on loopback, and answers only to localhost, \
                127.0.0.1 and [::1]. A proxy must send one of those as the Host header.";
            return Some(Refusal::new(StatusCode::FORBIDDEN, message).into_response());
        }
        if request.uri().path() == metrics::PATH {
            return None;
        }
        if self.needs_tls && transport == Transport::Plain {
            let target = request.uri().path_and_query().map_or("/", |target| target.as_str());
            return Some(Redirect::temporary(&format!("https://{host}{target}")).into_response());
        }
        let password = self.password.as_ref()?;
        let knows_it = offered_password(request).map(|guess| password.matches(&guess));
        if knows_it == Some(false) {
            tracing::warn!("the status page was given a wrong password");
        }
        (knows_it != Some(true)).then(|| challenge(password))
    }
}

/// Stands before every route.
pub(super) async fn guard(
    State(access): State<Arc<Access>>,
    Extension(transport): Extension<Transport>,
    request: Request,
    next: Next,
) -> Response {
    let mut response = match access.refuse(&request, transport) {
        Some(refusal) => refusal,
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// The coordinator's certificate, and its fingerprint as browsers show it.
fn read_identity(key: &Path) -> Option<(TlsAcceptor, String)> {
    let certificate = CertificateDer::from_pem_file(key).ok()?;
    let fingerprint = password::hex(digest(&SHA256, &certificate).as_ref());
    Some((tls::for_browsers(key)?, fingerprint))
}

fn host(request: &Request) -> Option<Authority> {
    let mut headers = request.headers().get_all(HOST).iter();
    let host = Authority::try_from(headers.next()?.as_bytes()).ok()?;
    (headers.next().is_none() && !host.as_str().contains('@')).then_some(host)
}

/// Any port will do, as a tunnel may have its own.
fn names_loopback(host: &str, given_name: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    address.is_ok_and(|address| address.to_canonical().is_loopback())
        || ["localhost", given_name].iter().any(|name| host.eq_ignore_ascii_case(name))
}

/// Basic authentication keeps the password out of URLs, and so out of logs and histories. Unlike
/// a cookie, it is never sent to the machine's other ports.
fn offered_password(request: &Request) -> Option<String> {
    let (scheme, encoded) = request.headers().get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let pair = String::from_utf8(BASE64_STANDARD.decode(encoded.trim()).ok()?).ok()?;
    let (_user, password) = pair.split_once(':')?;
    scheme.eq_ignore_ascii_case("basic").then(|| password.to_owned())
}

fn challenge(password: &Password) -> Response {
    let place = if password.file.ends_with(password::FILE_NAME) {
        "the file page-password, in the coordinator's --state directory"
    } else {
        "client.pem, from `perix keys`"
    };
    let message = format!(
        "This page needs a password. It is the last word of {place}.\nLoad the page again, and give any user name."
    );
    let header = [(WWW_AUTHENTICATE, "Basic realm=\"Perix\", charset=\"UTF-8\"")];
    (header, Refusal::new(StatusCode::UNAUTHORIZED, message)).into_response()
}
