//! Tasks share one thread, and workers have threads of their own.

use std::io;
use std::sync::Arc;

use base::limits;
use tokio::runtime::{Builder, Handle, Runtime};
pub(crate) use tokio::time::sleep;

/// An edit waits for work that has no thread yet, so there have to be plenty. All their stacks take 1 GiB of addresses.
const MOST_WORKERS: usize = 32;

fn runtime(most_workers: usize) -> io::Result<Runtime> {
    Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(most_workers)
        .thread_stack_size(limits::STACK_BYTES)
        .build()
}

/// Runs a front to its end, and abandons the work that is left then.
pub(crate) fn run_front<T>(front: impl AsyncFnOnce(Workers) -> T) -> io::Result<T> {
    let (main, single) = (runtime(MOST_WORKERS)?, runtime(1)?);
    let workers = Workers {
        first: single.handle().clone(),
        first_is_busy: Arc::default(),
    };
    let output = main.block_on(front(workers));
    super::end_solvers();
    main.shutdown_background();
    single.shutdown_background();
    Ok(output)
}

pub(crate) fn spawn<T: Send + 'static>(task: impl Future<Output = T> + Send + 'static) {
    tokio::spawn(task);
}

/// Starts work that newer work with the same key would make useless. Here that is at once, since an edit can stop it.
pub(crate) fn start_replaceable(_key: &str, start: impl FnOnce() + 'static) {
    start();
}

pub(crate) struct Workers {
    /// One thread takes all the work that finds it free. The allocator keeps memory for each thread that has ever
    /// worked, and without this, quick edits would bring in one thread after the other.
    first: Handle,
    /// Locked while that thread is busy.
    first_is_busy: Arc<tokio::sync::Mutex<()>>,
}

impl Workers {
    /// Starts the work at once, not at the first `await`. The error is the message of a panic.
    pub fn start<I, T, F>(&self, input: I, work: F) -> impl Future<Output = Result<T, String>> + use<I, T, F>
    where
        I: Send + 'static,
        T: Send + 'static,
        F: FnOnce(&I) -> T + Send + 'static,
    {
        let claim = self.first_is_busy.clone().try_lock_owned().ok();
        let threads = if claim.is_some() {
            self.first.clone()
        } else {
            Handle::current()
        };
        let worker = threads.spawn_blocking(move || {
            // This is dropped before the input is, so an edit that waits for a snapshot finds the thread free.
            let _claim = claim;
            work(&input)
        });
        async move { worker.await.map_err(|panic| panic.to_string()) }
    }
}
