//! GNPy's equipment and service files, and plans as its requests.

mod approval;
mod estimate;
pub mod files;
mod reading;
mod refusals;
mod writing;
