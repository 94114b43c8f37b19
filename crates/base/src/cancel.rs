//! Lets a long computation stop when its answer is no longer wanted. The computation calls `checkpoint` now and then.
//! That runs the thread's watcher, which unwinds the stack if the work has been cancelled.

use std::cell::RefCell;

thread_local! {
    static WATCHER: RefCell<Option<Box<dyn Fn()>>> = const { RefCell::new(None) };
}

/// Unwinds if the work on this thread has been cancelled. Long loops call this now and then.
pub fn checkpoint() {
    WATCHER.with_borrow(|watcher| {
        if let Some(unwind_if_cancelled) = watcher {
            unwind_if_cancelled();
        }
    });
}

/// Makes checkpoints on this thread call `watcher`, until the result is dropped.
pub fn watch(watcher: impl Fn() + 'static) -> impl Drop {
    struct Watching;
    impl Drop for Watching {
        fn drop(&mut self) {
            WATCHER.take();
        }
    }
    WATCHER.set(Some(Box::new(watcher)));
    Watching
}

/// A checkpoint for tight loops, which checks only at every 256th tick.
#[derive(Default)]
pub struct Ticker(u8);

impl Ticker {
    #[inline]
    pub fn tick(&mut self) {
        self.0 = self.0.wrapping_add(1);
        if self.0 == 0 {
            checkpoint();
        }
    }
}
