//! A small HTTP server on loopback that can also fail to answer.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Request {
    pub method: String,
    pub path: String,
    /// Decoded.
    pub query: Vec<(String, String)>,
    /// With names in lower case.
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

#[derive(Clone)]
pub enum Reply {
    Answer {
        status: u16,
        headers: Vec<(&'static str, String)>,
        body: Vec<u8>,
    },
    /// Closes the connection.
    Drop,
    /// Says nothing until the client gives up.
    Hang,
}

pub struct Server {
    address: SocketAddr,
    stopped: Arc<AtomicBool>,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.query.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or(Value::Null)
    }
}

impl Reply {
    pub fn bytes(status: u16, body: Vec<u8>) -> Reply {
        Reply::Answer { status, headers: Vec::new(), body }
    }

    pub fn json(status: u16, body: Value) -> Reply {
        Reply::bytes(status, body.to_string().into_bytes()).with("content-type", "application/json")
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Reply {
        if let Reply::Answer { headers, .. } = &mut self {
            headers.push((name, value.to_string()));
        }
        self
    }
}

impl Server {
    pub fn start(handle: impl Fn(Request) -> Reply + Send + Sync + 'static) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Server { address: listener.local_addr().unwrap(), stopped: Arc::default() };
        let (stopped, handle) = (server.stopped.clone(), Arc::new(handle));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                if stopped.load(Ordering::SeqCst) {
                    break;
                }
                let handle = handle.clone();
                thread::spawn(move || serve(stream, &*handle));
            }
        });
        server
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stopped.store(true, Ordering::SeqCst);
        // Wakes the listening thread.
        let _ = TcpStream::connect(self.address);
    }
}

pub fn decode(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}

fn serve(mut stream: TcpStream, handle: &dyn Fn(Request) -> Reply) -> Option<()> {
    stream.set_read_timeout(Some(Duration::from_secs(60))).ok()?;
    match handle(read(&stream)?) {
        Reply::Answer { status, headers, body } => {
            let mut head = format!("HTTP/1.1 {status} Mock\r\nconnection: close\r\n");
            head.extend(headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
            head += &format!("content-length: {}\r\n\r\n", body.len());
            stream.write_all(&[head.into_bytes(), body].concat()).ok()
        }
        Reply::Drop => None,
        Reply::Hang => stream.read(&mut [0]).ok().map(drop),
    }
}

fn read(stream: &TcpStream) -> Option<Request> {
    let mut reader = BufReader::new(stream);
    let mut lines = reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty());
    let first = lines.next()?;
    let headers = lines.filter_map(|line| {
        let (name, value) = line.split_once(':')?;
        Some((name.to_lowercase(), value.trim().to_owned()))
    });
    let mut words = first.split(' ');
    let (method, target) = (words.next()?, words.next()?);
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let query = query.split('&').filter_map(|pair| pair.split_once('='));
    let mut request = Request {
        method: method.to_owned(),
        path: path.to_owned(),
        query: query.map(|(name, value)| (name.to_owned(), decode(value))).collect(),
        headers: headers.collect(),
        body: Vec::new(),
    };
    request.body = vec![0; request.header("content-length").map_or(Some(0), |it| it.parse().ok())?];
    reader.read_exact(&mut request.body).ok()?;
    Some(request)
}
