//! The ways a call can fail.

#[derive(Debug)]
pub enum Error {
    /// A bad parameter, or a language that is not what it claims to be.
    Invalid(String),
    /// A word that is not in the language; the text gives the cause.
    NotMember(String),
    /// The same, for the row of an array with this number.
    NotMemberInRow(usize, String),
    /// The request would not fit in memory.
    Memory(String),
    /// The request passes one of the [`crate::base::limits`].
    Limit(String),
    /// Raised by the host: Ctrl-C, or a failure in a user's function.
    Host(Box<dyn std::error::Error + Send + Sync>),
    /// A worker thread was told to stop because its caller failed, or work has used up its budget.
    Stopped,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn answers_changed() -> Self {
        Self::Invalid("the function that decides membership has changed its answers".into())
    }

    /// Names the row of an array that a non-member was found in.
    pub fn in_row(self, row: usize) -> Self {
        match self {
            Self::NotMember(cause) => Self::NotMemberInRow(row, cause),
            other => other,
        }
    }
}

/// Returns early with [`Error::NotMember`].
macro_rules! reject {
    ($($cause:tt)*) => {
        return Err($crate::base::error::Error::NotMember(format!($($cause)*)))
    };
}
pub(crate) use reject;
