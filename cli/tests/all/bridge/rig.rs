//! Mosquitto on a free loopback port, its clients, and bridges as processes.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::support::Machine;

/// What the manual asks for, and then what the tests need.
const SETTINGS: &str = "persistence true\nmax_queued_messages 1000000000\nmax_inflight_messages 256\nset_tcp_nodelay true\n\
                        queue_qos0_messages true\nuser root\n";

/// Ends with the test.
pub(super) struct Process(pub(super) Child);

impl Process {
    pub(super) fn signal(&self, name: &str) {
        assert!(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{name} {}", self.0.id()))
                .status()
                .unwrap()
                .success()
        );
    }

    pub(super) fn succeeds(mut self) {
        assert!(self.0.wait().unwrap().success());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[track_caller]
pub(super) fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        thread::sleep(Duration::from_millis(5));
    }
}

/// Below the ports that the system hands out, so that nothing takes it while a broker restarts.
pub(super) fn free_port() -> u16 {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    eventually(|| {
        let port = 20_000
            + (100 * std::process::id() as usize + NEXT.fetch_add(1, Ordering::Relaxed)) % 10_000;
        TcpListener::bind(("127.0.0.1", port as u16)).ok().map(|_| port as u16)
    })
}

fn mosquitto() -> Option<&'static str> {
    let runs = |program: &&str| Command::new(program).arg("--help").output().is_ok();
    let found = ["mosquitto", "/usr/sbin/mosquitto"].into_iter().find(runs);
    let found = found.filter(|_| ["mosquitto_pub", "openssl"].iter().all(runs));
    if found.is_none() {
        assert!(
            env::var_os("LDPACK_TEST_BROKER").is_none(),
            "Mosquitto, its clients or openssl are missing"
        );
        static NOTE: Once = Once::new();
        // Unlike `eprintln!`, this is shown when a test passes.
        NOTE.call_once(|| _ = io::stderr().write_all(b"\nnote: the bridge's tests are left out; they need mosquitto, mosquitto-clients and openssl\n"));
    }
    found
}

pub(super) struct Rig {
    pub(super) broker: Option<Process>,
    pub(super) machine: Machine,
    pub(super) port: u16,
}

impl Rig {
    /// `None` without Mosquitto.
    pub(super) fn new() -> Option<Self> {
        Self::with(|_| String::new())
    }

    /// `more` may prepare files, and gives further settings.
    pub(super) fn with(more: impl FnOnce(&Machine) -> String) -> Option<Self> {
        mosquitto()?;
        let (machine, port) = (Machine::new(), free_port());
        let more = more(&machine);
        machine.write("broker.conf", format!("per_listener_settings true\n{SETTINGS}listener {port} 127.0.0.1\nallow_anonymous true\n{more}\n"));
        let mut rig = Self { broker: None, machine, port };
        rig.start();
        Some(rig)
    }

    pub(super) fn start(&mut self) {
        let mut command = tool(&self.machine, &format!("{} -c broker.conf", mosquitto().unwrap()));
        self.broker = Some(Process(command.stderr(Stdio::null()).spawn().unwrap()));
        eventually(|| TcpStream::connect(("127.0.0.1", self.port)).ok());
    }

    pub(super) fn stop(&mut self) {
        let broker = self.broker.take().unwrap();
        broker.signal("TERM");
        broker.succeeds();
    }

    fn client(&self, name: &str, arguments: &str) -> Command {
        tool(
            &self.machine,
            &format!("mosquitto_{name} -h 127.0.0.1 -p {} -V 5 {arguments}", self.port),
        )
    }

    pub(super) fn publish(&self, arguments: &str, payload: impl AsRef<[u8]>) {
        self.machine.write("payload", &payload);
        let source = if payload.as_ref().is_empty() { "-n" } else { "-f payload" };
        Process(self.client("pub", &format!("-q 1 {arguments} {source}")).spawn().unwrap())
            .succeeds();
    }

    /// Each line is a message with QoS 1.
    pub(super) fn start_publishing(&self, topic: &str, lines: &[String]) -> Process {
        self.machine.write("lines", lines.join("\n") + "\n");
        let lines = File::open(self.machine.path("lines")).unwrap();
        Process(self.client("pub", &format!("-q 1 -t {topic} -l")).stdin(lines).spawn().unwrap())
    }

    /// From now on, the broker keeps the messages of `filter` for [`Self::receive`].
    pub(super) fn subscribe(&self, filter: &str) {
        Process(self.subscriber(filter).arg("-E").spawn().unwrap()).succeeds();
    }

    fn subscriber(&self, filter: &str) -> Command {
        self.client(
            "sub",
            &format!(
                "-c -i test-{} -q 2 --retain-as-published -t {filter} -W 300",
                hex::encode(filter)
            ),
        )
    }

    /// A line for each message, in a `format` of mosquitto_sub.
    pub(super) fn receive(
        &self,
        filter: &str,
        format: &str,
    ) -> impl Iterator<Item = String> + use<> {
        let mut child = Process(
            self.subscriber(filter).args(["-F", format]).stdout(Stdio::piped()).spawn().unwrap(),
        );
        let mut lines = BufReader::new(child.0.stdout.take().unwrap()).lines();
        std::iter::from_fn(move || {
            let _alive = &child;
            Some(lines.next().expect("no more messages came").unwrap())
        })
    }

    /// Waits until it is healthy.
    pub(super) fn bridge(&self, arguments: &str) -> Bridge {
        let broker = if arguments.contains("--broker") {
            String::new()
        } else {
            format!("--broker 127.0.0.1:{}", self.port)
        };
        let (port, log) = (free_port(), tempfile::NamedTempFile::new().unwrap());
        let mut command = self
            .machine
            .command(&format!("bridge {arguments} {broker} --metrics 127.0.0.1:{port}"));
        let process = Process(command.stderr(log.reopen().unwrap()).spawn().unwrap());
        let mut bridge = Bridge { process, port, log };
        eventually(|| {
            assert!(bridge.process.0.try_wait().unwrap().is_none(), "{}", bridge.log());
            bridge.is_healthy().then_some(())
        });
        bridge
    }
}

pub(super) fn tool(machine: &Machine, line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(machine.path(""));
    command
}

pub(super) struct Bridge {
    pub(super) process: Process,
    port: u16,
    log: tempfile::NamedTempFile,
}

impl Bridge {
    pub(super) fn get(&self, path: &str) -> Option<String> {
        let (mut stream, mut answer) =
            (TcpStream::connect(("127.0.0.1", self.port)).ok()?, String::new());
        stream.write_all(format!("GET {path} HTTP/1.1\r\nHost: a\r\n\r\n").as_bytes()).ok()?;
        stream.read_to_string(&mut answer).ok().map(|_| answer)
    }

    pub(super) fn is_healthy(&self) -> bool {
        self.get("/health").is_some_and(|answer| answer.starts_with("HTTP/1.1 200"))
    }

    pub(super) fn count(&self, series: &str) -> usize {
        let (metrics, name) = (self.get("/metrics").unwrap(), format!("ldpack_bridge_{series} "));
        metrics.lines().find_map(|line| line.strip_prefix(&name)).unwrap().parse().unwrap()
    }

    #[track_caller]
    pub(super) fn reach(&self, series: &str, count: usize) {
        eventually(|| (self.count(series) >= count).then_some(()));
    }

    pub(super) fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    pub(super) fn stop(self) {
        self.process.signal("TERM");
        self.process.succeeds();
    }
}
