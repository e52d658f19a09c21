//! Methods of the JDK that people mistake for each other.

const PAIRS: [(&str, &str); 22] = [
    ("min", "max"),
    ("floor", "ceil"),
    ("floor", "ceiling"),
    ("floorKey", "ceilingKey"),
    ("lower", "higher"),
    ("startsWith", "endsWith"),
    ("indexOf", "lastIndexOf"),
    ("toLowerCase", "toUpperCase"),
    ("isLowerCase", "isUpperCase"),
    ("equals", "equalsIgnoreCase"),
    ("containsKey", "containsValue"),
    ("put", "putIfAbsent"),
    ("removeAll", "retainAll"),
    ("first", "last"),
    ("getFirst", "getLast"),
    ("addFirst", "addLast"),
    ("removeFirst", "removeLast"),
    ("peekFirst", "peekLast"),
    ("pollFirst", "pollLast"),
    ("peek", "poll"),
    ("peek", "pop"),
    ("anyMatch", "allMatch"),
];

/// The names that may have been meant where this one is called.
pub(crate) fn opposites(name: &str) -> impl Iterator<Item = &'static str> {
    let both_ways = PAIRS.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    both_ways.filter(move |pair| pair.0 == name).map(|pair| pair.1)
}
