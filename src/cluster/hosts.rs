//! The host file: a line `host:port` for each process.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::text;

/// Every process keeps a socket and two threads for each of the others.
const MAX_HOSTS: usize = 256;

#[derive(Clone)]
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
            ensure!(is_address(&address), "{file}, line {number}: {shown} is not of the form host:port");
            ensure!(!addresses.contains(&address), "{file}, line {number}: {shown} is listed twice");
            ensure!(addresses.len() < MAX_HOSTS, "{file} lists more than {MAX_HOSTS} processes");
            addresses.push(address);
        }
        ensure!(!addresses.is_empty(), "{file} lists no process; write a line host:port for each");
        let last = addresses.len() - 1;
        ensure!(process <= last, "--process is {process}, but {file} lists only processes 0 to {last}");
        Ok(Self { addresses, process })
    }

    /// Where this process has to listen, if its own line would put it out of the others' reach. Debian resolves
    /// a machine's own name to 127.0.1.1, while other machines know it by its real address.
    pub fn wider_address(&self) -> Option<SocketAddr> {
        self.wider_address_by(|address| address.to_socket_addrs().map(Vec::from_iter).unwrap_or_default())
    }

    fn wider_address_by(&self, resolve: impl Fn(&str) -> Vec<SocketAddr>) -> Option<SocketAddr> {
        let loopback =
            |address: &str| resolve(address).first().copied().filter(|found| found.ip().is_loopback());
        let own = &self.addresses[self.process];
        // Whoever writes a number or `localhost` means this machine alone.
        let is_machine_name =
            own.parse::<SocketAddr>().is_err() && !own.to_lowercase().starts_with("localhost:");
        let port = loopback(own).filter(|_| is_machine_name)?.port();
        // Only the later processes connect to this one.
        let has_remote_caller =
            self.addresses[self.process + 1..].iter().any(|other| loopback(other).is_none());
        has_remote_caller.then_some((Ipv4Addr::UNSPECIFIED, port).into())
    }
}

fn is_address(text: &str) -> bool {
    let is_port = |port: &str| port.parse::<u16>().is_ok_and(|port| port > 0);
    !text.contains(char::is_whitespace)
        && text.rsplit_once(':').is_some_and(|(host, port)| !host.is_empty() && is_port(port))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_resolves_to_loopback_is_widened_only_for_other_machines() {
        let resolve = |address: &str| {
            let known = [("alpha", "127.0.1.1"), ("beta", "192.0.2.2"), ("localhost", "127.0.0.1")];
            let numeric =
                known.iter().fold(address.to_owned(), |text, (name, number)| text.replace(name, number));
            numeric.parse().into_iter().collect()
        };
        let wider = |lines: [&str; 2]| {
            let hosts = Hosts { addresses: lines.map(str::to_owned).into(), process: 0 };
            hosts.wider_address_by(resolve).map(|address| address.to_string())
        };
        assert_eq!(wider(["alpha:7", "beta:8"]).as_deref(), Some("0.0.0.0:7"));
        for lines in [
            ["alpha:7", "alpha:8"],
            ["beta:7", "alpha:8"],
            ["localhost:7", "beta:8"],
            ["127.0.1.1:7", "beta:8"],
        ] {
            assert_eq!(wider(lines), None, "{lines:?}");
        }
    }
}
