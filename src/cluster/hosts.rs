//! The host file: a line `host:port` for each process.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::text;

/// Every process keeps a socket and two threads for each of the others.
const MAX_HOSTS: usize = 256;

pub struct Hosts {
    pub addresses: Vec<String>,
    /// Which of them this process is.
    pub process: usize,
}

impl Hosts {
    pub fn read(path: &Path, process: usize) -> Result<Self> {
        let (file, mut addresses) = (text::origin(path), Vec::new());
        for (number, line) in (1..).zip(text::read(path)?.lines()) {
            let address = line.split('#').next().unwrap_or_default().trim().to_owned();
            if address.is_empty() {
                continue;
            }
            let shown = text::excerpt(&address);
            ensure!(is_address(&address), "{file}, line {number}: `{shown}` is not of the form host:port");
            ensure!(!addresses.contains(&address), "{file}, line {number}: `{shown}` is listed twice");
            ensure!(addresses.len() < MAX_HOSTS, "{file} lists more than {MAX_HOSTS} processes");
            addresses.push(address);
        }
        ensure!(!addresses.is_empty(), "{file} lists no process; write a line host:port for each");
        let last = addresses.len() - 1;
        ensure!(process <= last, "--process is {process}, but {file} lists only processes 0 to {last}");
        Ok(Self { addresses, process })
    }
}

fn is_address(text: &str) -> bool {
    let is_port = |port: &str| port.parse::<u16>().is_ok_and(|port| port > 0);
    !text.contains(char::is_whitespace)
        && text.rsplit_once(':').is_some_and(|(host, port)| !host.is_empty() && is_port(port))
}
