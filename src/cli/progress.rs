//! One line on a terminal, for a query that takes long.

use seqsolve::engine::CurrentPhase;
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// The line is shown until this is dropped.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    pub fn start(line: u32, phase: CurrentPhase) -> Self {
        Self(stderr().is_terminal().then(|| {
            let ((done, waiting), start) = (channel(), Instant::now());
            let show = move || {
                let mut pause = DELAY;
                while waiting.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let (seconds, phase) = (start.elapsed().as_secs(), phase.name());
                    _ = write!(stderr(), "{ERASE_LINE}line {line}: {seconds} s, in {phase}");
                    pause = REFRESH;
                }
                if pause != DELAY {
                    _ = write!(stderr(), "{ERASE_LINE}");
                }
            };
            (done, std::thread::spawn(show))
        }))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((done, thread)) = self.0.take() {
            drop(done);
            _ = thread.join();
        }
    }
}
