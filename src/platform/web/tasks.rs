//! A small executor: tasks and work share the one thread.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;

use super::host::with_host;

type Start = Box<dyn FnOnce()>;

thread_local! {
    static TASKS: RefCell<Vec<LocalBoxFuture<'static, ()>>> = RefCell::default();
    static REPLACEABLE: RefCell<BTreeMap<String, Start>> = RefCell::default();
    static WAKE_UP: Arc<WakeUp> = Arc::default();
}

/// There are few tasks, so each step polls them all, and one flag tells whether any has more to do.
#[derive(Default)]
struct WakeUp(AtomicBool);

impl Wake for WakeUp {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Polls each task once. Tells whether there is more to do before the next message.
pub(crate) fn step() -> bool {
    let wake_up = WAKE_UP.with(Arc::clone);
    let waker = Waker::from(wake_up.clone());
    for mut task in TASKS.take() {
        if task.poll_unpin(&mut Context::from_waker(&waker)).is_pending() {
            TASKS.with_borrow_mut(|tasks| tasks.push(task));
        }
    }
    wake_up.0.swap(false, Ordering::Relaxed)
}

/// Does one piece of replaceable work, if there is one. The host calls this when nothing else is waiting.
pub(crate) fn step_when_idle() -> bool {
    let Some((_, start)) = REPLACEABLE.with_borrow_mut(BTreeMap::pop_first) else {
        return false;
    };
    start();
    true
}

pub(crate) fn spawn(task: impl Future + 'static) {
    TASKS.with_borrow_mut(|tasks| tasks.push(task.map(drop).boxed_local()));
    WAKE_UP.with(Wake::wake_by_ref);
}

/// Starts work that newer work with the same key would make useless. No edit can stop it here, so it waits until no message does.
pub(crate) fn start_replaceable(key: &str, start: impl FnOnce() + 'static) {
    REPLACEABLE.with_borrow_mut(|waiting| waiting.insert(key.to_owned(), Box::new(start)));
}

/// Needs no waker, because the host also takes a step several times a second.
pub(crate) async fn sleep(time: Duration) {
    let now = || with_host(|host| host.milliseconds());
    let end = now() + time.as_millis() as f64;
    std::future::poll_fn(|_| if now() >= end { Poll::Ready(()) } else { Poll::Pending }).await;
}

pub(crate) struct Workers;

impl Workers {
    /// Does the work at once. It cannot fail, since a panic ends the whole program.
    pub fn start<I, T>(&self, input: I, work: impl FnOnce(&I) -> T) -> std::future::Ready<Result<T, String>> {
        std::future::ready(Ok(work(&input)))
    }
}
