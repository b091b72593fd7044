//! Processes on loopback that share a scratch folder.

use std::io::{BufRead, BufReader, Read};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::common::Folder;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Group {
    pub folder: Folder,
    /// An open connection keeps the system from giving its port to anyone else, yet lets `mc` listen there.
    _reservations: Vec<[TcpStream; 2]>,
}

/// It is killed if a test fails.
pub struct Process {
    child: Child,
    log: BufReader<ChildStderr>,
}

impl Group {
    pub fn new(processes: usize) -> Self {
        let reserve = |_| {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
            [listener.accept().unwrap().0, client]
        };
        let (folder, reservations) = (Folder::new(), (0..processes).map(reserve).collect::<Vec<_>>());
        let line = |ends: &[TcpStream; 2]| format!("{}\n", ends[0].local_addr().unwrap());
        folder.write("hosts", reservations.iter().map(line).collect::<String>());
        Self { folder, _reservations: reservations }
    }

    pub fn start(&self, process: usize, arguments: &str) -> Process {
        self.spawn(&format!("{arguments} --hostfile hosts --process {process}"))
    }

    /// Starts the command that resumes the process which made `report`.
    pub fn resume(&self, report: &Value, more: &str) -> Process {
        self.spawn(&format!("{} {more}", report["resume"].as_str().unwrap().strip_prefix("mc ").unwrap()))
    }

    /// Runs the same command everywhere, and insists on this exit code.
    #[track_caller]
    pub fn run<const N: usize>(&self, arguments: &str, code: i32) -> [Value; N] {
        std::array::from_fn(|process| self.start(process, arguments)).map(|process| process.end(code))
    }

    fn spawn(&self, arguments: &str) -> Process {
        Process::spawn(self.folder.command(&format!("{arguments} --threads 1 --json")))
    }
}

impl Process {
    pub fn spawn(mut command: Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { log: BufReader::new(child.stderr.take().unwrap()), child }
    }

    /// Returns once a line of progress is as wanted.
    pub fn await_line(&mut self, is_wanted: impl Fn(&str) -> bool) {
        assert!((&mut self.log).lines().any(|line| is_wanted(&line.unwrap())), "the process ended too early");
    }

    pub fn signal(&self, signal: &str) {
        let script = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// Insists on this exit code, and on no panic.
    #[track_caller]
    pub fn end(mut self, code: i32) -> Value {
        let (started, mut log, mut report) = (Instant::now(), String::new(), String::new());
        std::thread::scope(|scope| {
            scope.spawn(|| self.log.read_to_string(&mut log).unwrap());
            while self.child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
                std::thread::sleep(Duration::from_millis(10));
            }
            self.child.kill().unwrap();
        });
        self.child.stdout.take().unwrap().read_to_string(&mut report).unwrap();
        assert_eq!(self.child.wait().unwrap().code(), Some(code), "{report}{log}");
        assert!(!log.contains("panicked"), "{log}");
        serde_json::from_str(&report).unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
