//! A status line for long work, on a terminal only.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[2K";
/// A line that wrapped could not be cleared.
const MAX_WIDTH: usize = 68;

/// Does `work`, meanwhile showing `status` on standard error if that is a terminal.
pub fn with_progress<T>(status: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    let is_dumb = || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    if !stderr().is_terminal() || is_dumb() {
        return work();
    }
    show(stderr(), PATIENCE, status, work)
}

fn show<T>(
    mut terminal: impl Write + Send,
    patience: Duration,
    status: impl Fn() -> String + Send,
    work: impl FnOnce() -> T,
) -> T {
    thread::scope(|scope| {
        // Dropping the sender, also in a panic, ends the display.
        let (_working, finished) = mpsc::channel::<()>();
        let start = Instant::now();
        let display = move || {
            let is_working = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !is_working(patience) {
                return Ok(());
            }
            loop {
                let seconds = start.elapsed().as_secs();
                let line = format!("{CLEAR_LINE}{:.MAX_WIDTH$} ({seconds} s)", status());
                terminal.write_all(line.as_bytes())?;
                if !is_working(REFRESH) {
                    return terminal.write_all(CLEAR_LINE.as_bytes());
                }
            }
        };
        // The work matters and its display does not, so a failure to show it is ignored.
        let _ = thread::Builder::new().spawn_scoped(scope, display);
        work()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_work_shows_a_line_and_clears_it() {
        let (shown, seen) = mpsc::channel();
        let status = move || shown.send(()).map_or(String::new(), |()| "halfway".into());
        let mut terminal = Vec::new();
        show(&mut terminal, Duration::ZERO, status, || seen.recv().unwrap());
        let text = String::from_utf8(terminal).unwrap();
        assert!(text.contains("halfway (") && text.ends_with(CLEAR_LINE), "{text:?}");
    }

    #[test]
    fn short_work_shows_nothing() {
        let mut terminal = Vec::new();
        assert_eq!(show(&mut terminal, Duration::from_secs(3600), String::new, || 7), 7);
        assert!(terminal.is_empty());
    }
}
