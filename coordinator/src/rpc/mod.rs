//! The gRPC services, and who may call them.

mod jobs;
mod result;
mod submit;
mod watch;
mod workers;

use std::sync::Arc;

use axum::Extension;
use perix_proto::wire::jobs_server::JobsServer;
use perix_proto::wire::workers_server::WorkersServer;
use perix_proto::{DESCRIPTORS, Role, wire};
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::TcpConnectInfo;
use tonic::{Request, Status};
use tonic_health::server::{HealthReporter, health_reporter};

use crate::hub::Hub;
use crate::scheduler::JobId;
use crate::tls::log_refusal;
use crate::{Error, StoreError};

/// The largest message that a coordinator takes. `perix.proto` states it.
const MAX_MESSAGE_BYTES: usize = 4 << 20;

/// The names that health checks may ask about; the empty one is the whole server.
pub(crate) const SERVICES: [&str; 3] =
    ["", wire::jobs_server::SERVICE_NAME, wire::workers_server::SERVICE_NAME];

/// Every service. With `keyed`, each of ours is open to one role only.
pub(crate) fn routes(hub: &Arc<Hub>, keyed: bool) -> Result<(Routes, HealthReporter), Error> {
    let jobs =
        JobsServer::new(jobs::Service::new(hub)).max_decoding_message_size(MAX_MESSAGE_BYTES);
    let workers = WorkersServer::new(workers::Service(Arc::clone(hub)))
        .max_decoding_message_size(MAX_MESSAGE_BYTES);
    let only = |role| move |request| if keyed { authorize(request, role) } else { Ok(request) };
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let undescribed = Error::system("describe the services");
    let (reporter, health) = health_reporter();
    let routes = Routes::new(InterceptedService::new(jobs, only(Role::Client)))
        .add_service(InterceptedService::new(workers, only(Role::Worker)))
        .add_service(health)
        .add_service(reflection().build_v1().map_err(&undescribed)?)
        .add_service(reflection().build_v1alpha().map_err(&undescribed)?);
    Ok((routes, reporter))
}

/// What a coordinator with a key says to any call that comes without TLS.
pub(crate) fn refusal() -> Routes {
    let refuse = async |Extension(peer): Extension<TcpConnectInfo>| {
        log_refusal(peer.remote_addr(), "it has no key");
        needs_key().into_http::<axum::body::Body>()
    };
    axum::Router::new().fallback(refuse).into()
}

/// TLS has checked that the certificate is this cluster's; its name gives the role.
fn authorize(request: Request<()>, needed: Role) -> Result<Request<()>, Status> {
    let refusal = match request.peer_certs().and_then(|chain| Role::of(chain.first()?)) {
        Some(role) if role == needed => return Ok(request),
        Some(role) => Status::permission_denied(format!(
            "this call needs a {needed}'s key, not a {role}'s; use {needed}.pem"
        )),
        None => needs_key(),
    };
    log_refusal(request.remote_addr(), refusal.message());
    Err(refusal)
}

fn needs_key() -> Status {
    Status::unauthenticated("the coordinator needs a key; give --key FILE, or set PERIX_KEY")
}

fn stopping() -> Status {
    Status::unavailable("the coordinator is stopping")
}

fn no_such_job(id: JobId) -> Status {
    Status::not_found(format!("there is no job {}; `perix jobs` lists them", id.0))
}

/// The job, from memory or from the store. This blocks.
fn find_job(hub: &Hub, id: JobId) -> Result<wire::Job, Status> {
    hub.job(id).map_err(store_failure)?.ok_or_else(|| no_such_job(id))
}

fn store_failure(error: StoreError) -> Status {
    tracing::error!(%error, "the store failed");
    match error {
        StoreError::Full(_) => Status::resource_exhausted(error.to_string()),
        StoreError::Damaged { .. } => Status::data_loss(error.to_string()),
        _ => Status::aborted(error.to_string()),
    }
}
