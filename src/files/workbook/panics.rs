//! calamine trusts the lengths and offsets in a workbook, and panics where they are damaged.

use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// `None` if `read` panics. That panic is not printed, and any other still is.
pub fn caught<T>(read: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                earlier(panic);
            }
        }));
    });
    IS_EXPECTED.set(true);
    let result = panic::catch_unwind(read).ok();
    IS_EXPECTED.set(false);
    result
}
