//! Opens the ports, and accepts connections.

use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::mpsc::Sender;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use crate::Error;
use crate::tls::log_refusal;

/// How long a peer may take over each step of opening a connection.
pub(crate) const HANDSHAKE: Duration = Duration::from_secs(10);

/// A whole lab dials at once when its coordinator comes back.
const BACKLOG: u32 = 4096;

/// The first byte of a TLS handshake.
pub(crate) const TLS_RECORD: u8 = 0x16;

/// A fatal TLS alert: "unrecognised name". No coordinator that has a key sends it.
const NO_TLS_ALERT: [u8; 7] = [0x15, 3, 3, 0, 2, 2, 112];

/// Where to listen. Unless `exposable`, no other machine may be able to reach it.
pub(crate) fn resolve(address: &str, exposable: bool) -> Result<Vec<SocketAddr>, Error> {
    let mut candidates: Vec<_> = (address.to_socket_addrs())
        .map_err(|cause| Error::BadAddress { address: address.to_owned(), cause })?
        .collect();
    if !exposable && !candidates.iter().all(|address| address.ip().to_canonical().is_loopback()) {
        return Err(Error::Exposed(address.to_owned()));
    }
    // `localhost` should be found by those who dial the default, 127.0.0.1.
    candidates.sort_by_key(SocketAddr::is_ipv6);
    Ok(candidates)
}

/// Listens on the first candidate, and gives the port that it got. This needs a runtime.
pub(crate) fn bind(candidates: &[SocketAddr]) -> Result<(TcpListener, SocketAddr), Error> {
    let open = |address: &SocketAddr| {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // On Windows this would let two coordinators share a port.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(*address)?;
        let listener = socket.listen(BACKLOG)?;
        listener.local_addr().map(|address| (listener, address))
    };
    let first = candidates.first();
    first.map_or(Err(std::io::ErrorKind::AddrNotAvailable.into()), open).map_err(|cause| {
        Error::Listen { address: first.map(SocketAddr::to_string).unwrap_or_default(), cause }
    })
}

pub(crate) type Connections<T = TcpStream> = Sender<std::io::Result<T>>;
type Secured = Option<(TlsAcceptor, Connections<TlsStream<TcpStream>>)>;

/// Sorts connections by whether they speak TLS, so that a peer with a key too few or too many
/// can be told so. Without `tls`, this coordinator has no key.
pub(crate) async fn accept(listener: TcpListener, plain: Connections, tls: Secured) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(sort(stream, plain.clone(), tls.clone()))),
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(200)).await;
            }
        }
    }
}

async fn sort(stream: TcpStream, plain: Connections, tls: Secured) {
    // Tasks are small and wait on one another, so Nagle's delay would stall every generation.
    let _ = stream.set_nodelay(true);
    let (mut first, peer) = ([0], stream.peer_addr().ok());
    let Ok(Ok(1)) = timeout(HANDSHAKE, stream.peek(&mut first)).await else { return };
    match (first == [TLS_RECORD], tls) {
        (false, _) => drop(plain.send(Ok(stream)).await),
        (true, Some((acceptor, tls))) => match timeout(HANDSHAKE, acceptor.accept(stream)).await {
            Ok(Ok(stream)) => drop(tls.send(Ok(stream)).await),
            Ok(Err(error)) => {
                log_refusal(peer, &format!("its key may be another cluster's; TLS says: {error}"));
            }
            Err(_) => {}
        },
        (true, None) => {
            log_refusal(peer, "it has a key, but the coordinator has none");
            // Closing with unread bytes would reset the connection, and lose the alert.
            let _ = stream.try_read(&mut [0; 4096]);
            let _ = stream.writable().await.and_then(|()| stream.try_write(&NO_TLS_ALERT));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_is_open_without_a_key() {
        for address in [perix_proto::DEFAULT_ADDRESS, "127.0.0.9:0", "[::1]:1"] {
            assert!(resolve(address, false).is_ok());
        }
        for address in ["0.0.0.0:1", "[::]:1", "192.0.2.1:1"] {
            assert!(matches!(resolve(address, false), Err(Error::Exposed(_))));
            assert!(resolve(address, true).is_ok());
        }
    }
}
