//! Requests to GitHub, with time-outs, rate limits and retries. The only user of octocrab.

use std::cell::Cell;
use std::fmt;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow};
use http::{HeaderMap, Method, StatusCode, Uri};
use octocrab::Octocrab;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use super::log;
use super::runner::{self, Token};

pub(super) const ATTEMPTS: u32 = 4;
/// Seconds that one run may spend waiting to try again.
const PATIENCE: u64 = 600;
const PAGES: usize = 200;

/// Why a request had no result, in GitHub's words.
#[derive(Debug)]
pub(super) enum Failure {
    /// The token may not do this.
    Refused(String),
    /// 422: the content is at fault.
    Rejected(String),
    /// A rate limit, with the seconds to wait if GitHub named them. Nothing was done.
    Throttled(String, Option<u64>),
    /// No answer or a server error. What was asked may have been done all the same.
    Uncertain(String),
    Other(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Refused(text)
        | Self::Rejected(text)
        | Self::Throttled(text, _)
        | Self::Uncertain(text)
        | Self::Other(text)) = self;
        formatter.write_str(text)
    }
}

impl std::error::Error for Failure {}

pub(super) type Answer<T> = Result<T, Failure>;

pub(super) struct Client {
    rest: Octocrab,
    /// On Enterprise Server GraphQL is beside the REST root, not below it.
    graphql: Octocrab,
    runtime: Runtime,
    token: Token,
    timeout: Duration,
    /// Multiplies every pause. Tests make it small.
    wait_scale: f64,
    waited: Cell<u64>,
    has_written: Cell<bool>,
}

struct Response {
    body: Value,
    next_page: Option<String>,
}

impl Client {
    pub(super) fn new(token: Token) -> Result<Client> {
        let rest = runner::required("GITHUB_API_URL")?;
        let rest = rest.trim_end_matches('/');
        let graphql = runner::variable("GITHUB_GRAPHQL_URL");
        let graphql = match &graphql {
            Some(url) => url.trim_end_matches("/graphql"),
            None => rest.trim_end_matches("/v3"),
        };
        let timeout = Duration::from_secs_f64(number("STRYKER_HTTP_TIMEOUT", 30.0)?);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let connect = |url: &str| {
            let _context = runtime.enter();
            let uri = url.parse::<Uri>().ok().filter(|uri| uri.scheme().is_some());
            let uri = uri.with_context(|| format!("{url:?} is not the URL of a GitHub API"))?;
            Octocrab::builder()
                .base_uri(uri.clone())
                .and_then(|builder| builder.upload_uri(uri))
                .and_then(|builder| {
                    builder
                        .personal_token(token.reveal().to_owned())
                        .set_connect_timeout(Some(timeout))
                        .set_read_timeout(Some(timeout))
                        .set_write_timeout(Some(timeout))
                        .build()
                })
                .map_err(|error| anyhow!("cannot set up a connection to {url}: {}", cause(&error)))
        };
        Ok(Client {
            rest: connect(rest)?,
            graphql: connect(graphql)?,
            wait_scale: number("STRYKER_WAIT_SCALE", 1.0)?,
            runtime,
            token,
            timeout,
            waited: Cell::new(0),
            has_written: Cell::new(false),
        })
    }

    pub(super) fn get<T: DeserializeOwned>(&self, route: &str) -> Answer<T> {
        decode(route, self.retrying(&self.rest, Method::GET, route, None)?.body)
    }

    /// Every page of a list.
    pub(super) fn list<T: DeserializeOwned>(&self, route: &str) -> Answer<Vec<T>> {
        let separator = if route.contains('?') { '&' } else { '?' };
        let mut page = format!("{route}{separator}per_page=100");
        let mut items = Vec::new();
        for _ in 0..PAGES {
            let response = self.retrying(&self.rest, Method::GET, &page, None)?;
            items.extend(decode::<Vec<T>>(route, response.body)?);
            match response.next_page {
                Some(next) => page = next,
                None => return Ok(items),
            }
        }
        Err(Failure::Other(format!("{route} has more than {PAGES} pages")))
    }

    /// An edit or a deletion, which does no harm if it arrives twice.
    pub(super) fn change(&self, method: Method, route: &str, body: Option<&Value>) -> Answer<()> {
        self.pace();
        self.retrying(&self.rest, method, route, body).map(drop)
    }

    /// Sent exactly once. Before another try the caller must look whether this one arrived.
    pub(super) fn create(&self, route: &str, body: &Value) -> Answer<()> {
        self.pace();
        self.send(&self.rest, Method::POST, route, Some(body)).map(drop)
    }

    /// The `data` of a query, or of a mutation that does no harm if it arrives twice.
    pub(super) fn graphql(&self, query: &str, variables: Value) -> Answer<Value> {
        if query.starts_with("mutation") {
            self.pace();
        }
        let request = json!({ "query": query, "variables": variables });
        let mut body = self.retrying(&self.graphql, Method::POST, "/graphql", Some(&request))?.body;
        match body["errors"].get(0) {
            None => Ok(body.get_mut("data").map(Value::take).unwrap_or_default()),
            Some(error) if error["type"] == "FORBIDDEN" => Err(Failure::Refused(self.words(&body))),
            Some(_) => Err(Failure::Other(self.words(&body))),
        }
    }

    /// Waits where `failure` may pass, and otherwise gives it back. Attempts count from 1.
    pub(super) fn wait_out(&self, failure: Failure, attempt: u32) -> Answer<()> {
        let seconds = match failure {
            Failure::Throttled(_, Some(seconds)) => seconds,
            Failure::Throttled(_, None) => 60 << (attempt - 1),
            Failure::Uncertain(_) => 2 << (attempt - 1),
            _ => return Err(failure),
        };
        if attempt >= ATTEMPTS || self.waited.get().saturating_add(seconds) > PATIENCE {
            return Err(failure);
        }
        log::note(&format!("{failure}; waiting {seconds} s"));
        self.waited.set(self.waited.get() + seconds);
        self.sleep(seconds);
        Ok(())
    }

    /// Writes a second apart stay below GitHub's secondary limits.
    fn pace(&self) {
        if self.has_written.replace(true) {
            self.sleep(1);
        }
    }

    /// Within the runtime, so that a connection which the server closes meanwhile is noticed.
    fn sleep(&self, seconds: u64) {
        let pause = Duration::from_secs(seconds).mul_f64(self.wait_scale);
        self.runtime.block_on(async { tokio::time::sleep(pause).await });
    }

    fn retrying(
        &self,
        host: &Octocrab,
        method: Method,
        route: &str,
        body: Option<&Value>,
    ) -> Answer<Response> {
        let mut attempt = 1;
        loop {
            match self.send(host, method.clone(), route, body) {
                Ok(response) => return Ok(response),
                Err(failure) => self.wait_out(failure, attempt)?,
            }
            attempt += 1;
        }
    }

    fn send(
        &self,
        host: &Octocrab,
        method: Method,
        route: &str,
        body: Option<&Value>,
    ) -> Answer<Response> {
        let what = format!("{method} {}", route.split('?').next().unwrap_or(route));
        let request = http::Request::builder()
            .method(method)
            .uri(route)
            .header("accept", "application/vnd.github+json");
        let request = host
            .build_request(request, body)
            .map_err(|error| Failure::Other(format!("{what}: {}", cause(&error))))?;
        let exchange = async {
            let response = host.execute(request).await?;
            let (status, headers) = (response.status(), response.headers().clone());
            Ok::<_, octocrab::Error>((status, headers, host.body_to_string(response).await?))
        };
        // The limits on single reads and writes do not stop an answer that trickles in.
        let exchange = async { tokio::time::timeout(self.timeout * 2, exchange).await };
        let (status, headers, text) = match self.runtime.block_on(exchange) {
            Ok(Ok(answer)) => answer,
            Ok(Err(error)) => return Err(Failure::Uncertain(format!("{what}: {}", cause(&error)))),
            Err(_) => return Err(Failure::Uncertain(format!("{what}: timed out"))),
        };
        let body = serde_json::from_str(&text).unwrap_or(Value::Null);
        if status.is_success() {
            return Ok(Response { body, next_page: next_page(&headers) });
        }
        let text = format!("{what}: {} {}", status.as_u16(), self.words(&body));
        Err(classify(status, &headers, text.trim_end().to_owned()))
    }

    /// The `errors` of an answer are strings for a review, and objects elsewhere.
    fn words(&self, body: &Value) -> String {
        let errors = body["errors"].as_array().into_iter().flatten();
        let errors =
            errors.filter_map(|it| it.as_str().or(it["message"].as_str()).or(it["code"].as_str()));
        let words: Vec<_> = body["message"].as_str().into_iter().chain(errors).collect();
        self.token.redact(&words.join(": "))
    }
}

fn classify(status: StatusCode, headers: &HeaderMap, text: String) -> Failure {
    let header = |name: &str| headers.get(name)?.to_str().ok()?.trim().parse::<u64>().ok();
    let used_up = header("x-ratelimit-remaining") == Some(0);
    let reset = header("x-ratelimit-reset").filter(|_| used_up).map(|reset| {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        reset.saturating_sub(now).saturating_add(1)
    });
    let wait = header("retry-after").or(reset);
    let lower = text.to_lowercase();
    let says_so =
        ["rate limit", "too quickly", "abuse detection"].iter().any(|it| lower.contains(it));
    match status.as_u16() {
        429 => Failure::Throttled(text, wait),
        403 if wait.is_some() || used_up || says_so => Failure::Throttled(text, wait),
        422 if says_so => Failure::Throttled(text, wait),
        422 => Failure::Rejected(text),
        401 | 403 | 404 => Failure::Refused(text),
        408 | 500.. => Failure::Uncertain(text),
        _ => Failure::Other(text),
    }
}

/// Only the path and the query of the link are kept, so the token stays with its host.
fn next_page(headers: &HeaderMap) -> Option<String> {
    let links = headers.get("link")?.to_str().ok()?;
    let link = links.split(',').find(|link| link.contains("rel=\"next\""))?;
    let uri: Uri = link.split_once('<')?.1.split_once('>')?.0.parse().ok()?;
    Some(uri.path_and_query()?.to_string())
}

fn decode<T: DeserializeOwned>(route: &str, body: Value) -> Answer<T> {
    serde_json::from_value(body)
        .map_err(|error| Failure::Other(format!("the answer to {route} makes no sense: {error}")))
}

/// The outer errors of octocrab print a backtrace; the innermost says what happened.
fn cause(error: &(dyn std::error::Error + 'static)) -> String {
    let innermost = std::iter::successors(Some(error), |error| error.source()).last();
    innermost.unwrap_or(error).to_string().lines().next().unwrap_or_default().to_owned()
}

fn number(name: &str, default: f64) -> Result<f64> {
    let Some(text) = runner::variable(name) else { return Ok(default) };
    let number = text.parse().ok().filter(|number| (0.0..=3600.0).contains(number));
    number.with_context(|| format!("{name} is {text:?}, and must be a number from 0 to 3600"))
}
