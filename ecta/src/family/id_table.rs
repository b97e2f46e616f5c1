//! A hash set of ids whose keys live elsewhere.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

const SHARDS: usize = 16;

/// Growing a table cannot be cancelled, so it has to be brief: the table is split into shards, and
/// each entry keeps its hash so that growing never visits the keys.
#[derive(Clone, Debug, Default)]
pub(crate) struct IdTable {
    shards: [HashTable<(u32, u32)>; SHARDS],
}

fn spread(short: u32) -> u64 {
    u64::from(short).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl IdTable {
    /// The id that `matches`, or else `fresh`, which is added.
    #[inline]
    pub fn find_or_insert(&mut self, hash: u64, fresh: u32, matches: impl Fn(u32) -> bool) -> u32 {
        let short = (hash ^ hash >> 32) as u32;
        let shard = &mut self.shards[(short >> 28) as usize];
        let same = |&(other, id): &(u32, u32)| other == short && matches(id);
        match shard.entry(spread(short), same, |&(short, _)| spread(short)) {
            Entry::Occupied(found) => found.get().1,
            Entry::Vacant(place) => place.insert((short, fresh)).get().1,
        }
    }

    pub fn bytes(&self) -> usize {
        self.shards.iter().map(HashTable::allocation_size).sum()
    }
}
