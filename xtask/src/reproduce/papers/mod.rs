//! One file for each paper: its experiments, its tables and its figures.

mod bali2015;
mod chen2010;
mod li2014;
mod mahdavi2014;
mod omidvar2011;

pub use self::bali2015::bali2015;
pub use self::chen2010::chen2010;
pub use self::li2014::li2014;
pub use self::mahdavi2014::mahdavi2014;
pub use self::omidvar2011::omidvar2011;

/// The CEC'2010 functions that are also run under strict accounting: of each kind with separable
/// variables or groups, those on which round-off does not decide the grouping.
const STRICT_SUBSET: [u32; 6] = [2, 5, 9, 12, 14, 17];
