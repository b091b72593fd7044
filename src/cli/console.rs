//! Standard output, as text or as one JSON object.

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::report::cluster::ClusterReport;

pub struct Console {
    json: bool,
    reported: bool,
    failure: Option<io::Error>,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self { json, reported: false, failure: None }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    /// Text that JSON output leaves out.
    pub fn say(&mut self, text: &str) {
        if !self.json {
            self.write(text);
        }
    }

    /// The command's result, in the form that the user asked for.
    pub fn report(&mut self, text: impl FnOnce() -> String, json: impl FnOnce() -> Value) {
        self.reported = true;
        if self.json {
            let mut object = json();
            object["version"] = crate::VERSION.into();
            self.write(&format!("{object}\n"));
        } else {
            self.write(&text());
        }
    }

    /// The same, for work that a cluster may have shared.
    pub fn report_shared(&mut self, cluster: Option<ClusterReport>, text: String, mut json: Value) {
        let heading = cluster.map_or_else(String::new, |cluster| {
            json["cluster"] = cluster.json;
            cluster.text
        });
        self.report(|| heading + &text, || json);
    }

    /// Fails if output was lost. A reader that has gone away, like `head`, has lost nothing.
    pub fn finish(&mut self) -> Result<()> {
        let failure = self.failure.take().filter(|failure| failure.kind() != ErrorKind::BrokenPipe);
        failure.map_or(Ok(()), Err).context("cannot write to standard output")
    }

    pub fn fail(&mut self, error: &anyhow::Error) {
        let message = format!("{error:#}");
        warn("error", message.trim_end());
        self.report_error(&message);
    }

    /// Gives JSON output its one object, unless it has had it.
    pub fn report_error(&mut self, message: &str) {
        if !self.reported {
            self.report(String::new, || json!({ "error": message }));
        }
    }

    fn write(&mut self, text: &str) {
        if self.failure.is_none() {
            let mut out = io::stdout().lock();
            self.failure = out.write_all(text.as_bytes()).and_then(|()| out.flush()).err();
        }
    }
}

/// A line on standard error. There is nowhere to report a failure to write it.
pub fn warn(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
