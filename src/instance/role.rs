//! What a lightpath is for.

use std::ops::{Index, IndexMut};

use serde::Serialize;

/// What a lightpath of a protected demand is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// It carries the traffic.
    Working,
    /// It takes over when a failure cuts the working route.
    Backup,
}

/// A value for each role.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByRole<T> {
    pub working: T,
    pub backup: T,
}

impl Role {
    pub(crate) const ALL: [Self; 2] = [Self::Working, Self::Backup];
    pub(crate) const NAMES: [(&str, Self); 2] =
        [("working", Self::Working), ("backup", Self::Backup)];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// What goes before a demand's name to speak of this lightpath of it.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Working => "",
            Self::Backup => "the backup of ",
        }
    }
}

impl<T> ByRole<T> {
    pub fn from_fn(mut value: impl FnMut(Role) -> T) -> Self {
        Self { working: value(Role::Working), backup: value(Role::Backup) }
    }
}

impl<T> Index<Role> for ByRole<T> {
    type Output = T;

    fn index(&self, role: Role) -> &T {
        match role {
            Role::Working => &self.working,
            Role::Backup => &self.backup,
        }
    }
}

impl<T> IndexMut<Role> for ByRole<T> {
    fn index_mut(&mut self, role: Role) -> &mut T {
        match role {
            Role::Working => &mut self.working,
            Role::Backup => &mut self.backup,
        }
    }
}
