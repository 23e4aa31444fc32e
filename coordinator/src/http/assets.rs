//! The page's files, built into the binary. They hold no data: the scripts fetch that.

use axum::extract::Path;
use axum::http::header::CONTENT_TYPE;
use axum::response::{Html, IntoResponse};

use super::Refusal;

macro_rules! files {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("page/", $name)))),+] };
}

const FILES: &[(&str, &str)] = files![
    "base.css",
    "parts.css",
    "icon.svg",
    "chart.js",
    "dom.js",
    "job.js",
    "lists.js",
    "main.js",
    "pictures.js",
    "words.js",
    "workers.js"
];

pub(super) async fn index() -> Html<&'static str> {
    Html(include_str!("page/index.html"))
}

pub(super) async fn serve(Path(name): Path<String>) -> Result<impl IntoResponse, Refusal> {
    let file = FILES.iter().find(|(known, _)| *known == name);
    let &(name, text) = file.ok_or_else(Refusal::no_such_page)?;
    let kind = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(([(CONTENT_TYPE, kind)], text))
}
