//! The routes on `--http`. They read the cluster through the hub's snapshots, and change nothing.

mod metrics;

use std::sync::Arc;

use axum::Router;
use axum::routing::get;

use crate::hub::Hub;

pub(crate) fn router(hub: Arc<Hub>) -> Router {
    Router::new().route("/metrics", get(metrics::serve)).with_state(hub)
}
