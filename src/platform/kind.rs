//! What a path can lead to.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Regular,
    Folder,
    /// A pipe or a device. Opening one can wait for ever.
    Special,
    /// Something has the name, but it cannot be examined, as when a link leads nowhere.
    Unreachable,
}
