//! Why a request gets no answer, in plain text.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::StoreError;
use crate::scheduler::JobId;

pub(super) struct Refusal(StatusCode, String);

impl Refusal {
    pub(crate) fn new(status: StatusCode, message: impl Display) -> Self {
        Self(status, format!("{message}\n"))
    }

    pub(crate) fn no_such_page() -> Self {
        Self::new(StatusCode::NOT_FOUND, "There is no such page; the status page is at /.")
    }

    pub(crate) fn no_such_job(id: JobId) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("There is no job {}.", id.0))
    }

    pub(crate) fn no_partition(id: JobId) -> Self {
        Self::new(StatusCode::CONFLICT, format!("Job {} has no partition.", id.0))
    }

    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause)
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        Self::fault(error)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, self.1).into_response()
    }
}
