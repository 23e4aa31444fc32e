//! Starts and stops a coordinator.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use perix_proto::{Key, Role};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tokio::time::{MissedTickBehavior, interval};
use tokio_rustls::TlsAcceptor;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::Routes;
use tonic::transport::Server;
use tonic::transport::server::Connected;
use tonic_health::ServingStatus;

use crate::hub::Hub;
use crate::listen::{self, Connections};
use crate::scheduler::TICK;
use crate::store::Store;
use crate::{Config, Error, http, rpc, tls};

/// Pings find a peer that is cut off, and free what its streams hold.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(3);
const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(6);

/// How often the ends of jobs that found the disk full are tried again.
const HELD_RETRY: Duration = Duration::from_secs(1);

const MAX_STREAMS_PER_CONNECTION: u32 = 128;

/// How long a stopping coordinator waits for checkpoints, and for peers to hear its last word.
const CHECKPOINT_DEADLINE: Duration = Duration::from_secs(5);
const FAREWELL: Duration = Duration::from_secs(1);

/// A running coordinator, on threads of its own. Dropping it stops it.
pub struct Coordinator {
    hub: Arc<Hub>,
    address: SocketAddr,
    http_address: Option<SocketAddr>,
    needs_https: bool,
    server: JoinHandle<()>,
    runtime: Option<Runtime>,
}

impl Coordinator {
    /// Opens the store and the ports, and resumes the jobs that had not ended.
    pub fn start(config: Config) -> Result<Self, Error> {
        let read_key = |path: &Path| {
            let key = Key::read(path)?.expect(Role::Coordinator)?;
            tls::for_cluster(path).ok_or_else(|| key.damaged())
        };
        let key = config.key.as_deref().map(read_key).transpose()?;
        let resolve = |address: &str| listen::resolve(address, key.is_some() || config.insecure);
        let grpc = resolve(&config.listen)?;
        let http = config.http.as_deref().map(resolve).transpose()?;
        let store = Store::open(&config.state, config.limits.store_bytes)?;
        let unended = store.unended()?;
        let hub = Arc::new(Hub::new(store, config.limits));

        let mut builder = tokio::runtime::Builder::new_multi_thread();
        // Messages are light, and each further thread adds wake-ups. Jobs have the other cores.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        builder.worker_threads(cores.div_ceil(2));
        let runtime = builder.max_blocking_threads(64).enable_all().build();
        let runtime = runtime.map_err(Error::system("start the threads"))?;
        let context = runtime.enter();
        let (listener, address) = listen::bind(&grpc)?;
        let http = http.as_deref().map(listen::bind).transpose()?;
        let http_address = http.as_ref().map(|(_, address)| *address);
        let server = serve(&hub, listener, key.clone())?;
        let access = http_address.map(|address| http::Access::new(&config, address)).transpose()?;
        let needs_https = access.as_ref().is_some_and(http::Access::needs_tls);
        hub.admit(unended);
        let server = tokio::spawn(server);
        if let Some(((listener, _), access)) = http.zip(access) {
            tokio::spawn(http::serve(listener, Arc::clone(&hub), access));
        }
        tokio::spawn(keep_time(Arc::clone(&hub)));
        tokio::spawn(write_held_ends(Arc::clone(&hub)));
        drop(context);

        let http = http_address.map(tracing::field::display);
        tracing::info!(%address, http, tls = key.is_some(), "coordinator started");
        if key.is_none() && !address.ip().is_loopback() {
            tracing::warn!("no key: anyone who can reach this port can read, run and cancel jobs");
        }
        Ok(Self { hub, address, http_address, needs_https, server, runtime: Some(runtime) })
    }

    /// Where workers and clients reach it.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Where its HTTP routes are, if it has any.
    pub fn http_address(&self) -> Option<SocketAddr> {
        self.http_address
    }

    /// Its status page, if it has one.
    pub fn http_url(&self) -> Option<String> {
        let scheme = if self.needs_https { "https" } else { "http" };
        self.http_address.map(|address| format!("{scheme}://{address}/"))
    }

    /// Ends the streams, writes a checkpoint of each running job, and returns within 6 seconds.
    pub fn stop(self) {}
}

impl Drop for Coordinator {
    fn drop(&mut self) {
        self.hub.begin_to_stop();
        let began = Instant::now();
        while (self.hub.has_running_jobs() && began.elapsed() < CHECKPOINT_DEADLINE)
            || (!self.server.is_finished() && began.elapsed() < FAREWELL)
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.hub.store.steps.close();
        if !self.hub.store.is_busy() {
            self.hub.store.write_held();
        }
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_timeout(FAREWELL / 2);
        }
        tracing::info!("coordinator stopped");
    }
}

/// Serves gRPC until the hub stops.
fn serve(
    hub: &Arc<Hub>,
    listener: TcpListener,
    key: Option<TlsAcceptor>,
) -> Result<impl Future<Output = ()> + use<>, Error> {
    let builder = Server::builder()
        .http2_keepalive_interval(Some(KEEPALIVE_INTERVAL))
        .http2_keepalive_timeout(Some(KEEPALIVE_TIMEOUT))
        .max_concurrent_streams(MAX_STREAMS_PER_CONNECTION);
    let (routes, health) = rpc::routes(hub, key.is_some())?;
    let hub = Arc::clone(hub);
    Ok(async move {
        for service in rpc::SERVICES {
            health.set_service_status(service, ServingStatus::Serving).await;
        }
        let (plain, tls, server) = if let Some(acceptor) = key {
            let (tls, server) = spawn_server(&hub, builder.clone(), routes);
            (spawn_server(&hub, builder, rpc::refusal()).0, Some((acceptor, tls)), server)
        } else {
            let (plain, server) = spawn_server(&hub, builder, routes);
            (plain, None, server)
        };
        hub.stopping.run_until_cancelled(listen::accept(listener, plain, tls)).await;
        for service in rpc::SERVICES {
            health.set_service_status(service, ServingStatus::NotServing).await;
        }
        let _ = server.await;
    })
}

fn spawn_server<T>(
    hub: &Hub,
    mut server: Server,
    routes: Routes,
) -> (Connections<T>, JoinHandle<()>)
where
    T: AsyncRead + AsyncWrite + Connected + Unpin + Send + 'static,
{
    let (connections, incoming) = mpsc::channel(64);
    let stop = hub.stopping.clone().cancelled_owned();
    let serving =
        server.add_routes(routes).serve_with_incoming_shutdown(ReceiverStream::new(incoming), stop);
    let server = tokio::spawn(async {
        if let Err(error) = serving.await {
            tracing::error!(%error, "the server failed");
        }
    });
    (connections, server)
}

async fn keep_time(hub: Arc<Hub>) {
    let mut ticks = interval(TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        hub.schedule(|scheduler, now| scheduler.tick(now));
    }
}

async fn write_held_ends(hub: Arc<Hub>) {
    loop {
        tokio::time::sleep(HELD_RETRY).await;
        hub.blocking(|hub| hub.store.write_held()).await;
    }
}
