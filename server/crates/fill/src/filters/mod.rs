mod banned;
pub(crate) use banned::is_banned;
