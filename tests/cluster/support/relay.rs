//! The network between a coordinator and everyone else: it can be slow, or drop what it carries.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::{sleep, spawn};
use std::time::Duration;

#[derive(Clone, Copy, Default)]
struct Settings {
    target: Option<SocketAddr>,
    delay: Duration,
    /// Connections made before the last cut carry nothing, not even the news that they closed.
    cuts: u32,
    /// Whether what the coordinator says is lost, while what it is told still arrives.
    deaf: bool,
}

pub(crate) struct Relay {
    address: SocketAddr,
    settings: Arc<Mutex<Settings>>,
}

impl Relay {
    pub(super) fn open() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay = Self { address: listener.local_addr().unwrap(), settings: Arc::default() };
        let settings = Arc::clone(&relay.settings);
        spawn(move || listener.incoming().flatten().for_each(|peer| drop(link(&peer, &settings))));
        relay
    }

    pub(crate) fn address(&self) -> String {
        self.address.to_string()
    }

    pub(super) fn aim(&self, target: Option<SocketAddr>) {
        self.settings.lock().unwrap().target = target;
    }

    /// Holds the coordinator's messages back, which also keeps an endless job from using the CPU.
    pub(crate) fn delay(&self, delay: Duration) {
        self.settings.lock().unwrap().delay = delay;
    }

    /// Silently stops every present connection, as a pulled cable does. New ones work.
    pub(crate) fn cut(&self) {
        self.settings.lock().unwrap().cuts += 1;
    }

    pub(crate) fn lose_replies(&self, deaf: bool) {
        self.settings.lock().unwrap().deaf = deaf;
    }
}

fn link(peer: &TcpStream, settings: &Arc<Mutex<Settings>>) -> std::io::Result<()> {
    let Settings { target: Some(target), cuts, .. } = *settings.lock().unwrap() else {
        return Ok(());
    };
    let coordinator = TcpStream::connect(target)?;
    for (from, to, is_reply) in [(peer, &coordinator, false), (&coordinator, peer, true)] {
        let (mut from, mut to, settings) = (from.try_clone()?, to.try_clone()?, settings.clone());
        to.set_nodelay(true)?;
        spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                let count = from.read(&mut buffer).unwrap_or(0);
                let now = *settings.lock().unwrap();
                let is_lost = now.cuts != cuts || (is_reply && now.deaf);
                sleep(if is_reply { now.delay } else { Duration::ZERO });
                if count == 0 || (!is_lost && to.write_all(&buffer[..count]).is_err()) {
                    return now.cuts != cuts || to.shutdown(Shutdown::Both).is_ok();
                }
            }
        });
    }
    Ok(())
}
