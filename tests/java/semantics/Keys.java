import java.util.*;

/** Keys that change while they are stored, and collections that change under a stream. */
class Keys {
    static final class Tag {
        int code;
        int uses;

        Tag(int code) { this.code = code; }

        public boolean equals(Object other) { return other instanceof Tag tag && tag.code == code; }
        public int hashCode() { return code; }
    }

    static final class Label {
        final Tag tag;
        final int[] marks = new int[1];

        Label(Tag tag) { this.tag = tag; }

        public boolean equals(Object other) { return other == this; }
        public int hashCode() { return tag.code + marks[0]; }
    }

    static final class Cached {
        final int code;
        int hash;

        Cached(int code) { this.code = code; }

        public boolean equals(Object other) { return other instanceof Cached it && it.code == code; }

        public int hashCode() {
            if (hash == 0) hash = code;
            return hash;
        }
    }

    static final class Rank implements Comparable<Rank> {
        int place;

        Rank(int place) { this.place = place; }

        public int compareTo(Rank other) { return Integer.compare(place, other.place); }
    }

    //@ requires tags.contains(tag);
    //@ ensures tags.contains(tag);
    static void recode(Set<Tag> tags, Tag tag) { // expect: unsupported
        tags.remove(tag);
        tags.add(tag);
        tag.code++;
    }

    //@ ensures tags.contains(tag);
    static void recodeOutside(Set<Tag> tags, Tag tag) { // expect: verified
        tags.remove(tag);
        tag.code++;
        tags.add(tag);
    }

    //@ requires tags.contains(tag);
    //@ ensures tags.contains(tag);
    static void use(Set<Tag> tags, Tag tag) { // expect: verified
        tag.uses++;
    }

    //@ ensures \result;
    static boolean recodeKey(int code) { // expect: unsupported
        Map<Tag, String> names = new HashMap<>();
        Tag tag = new Tag(code);
        names.put(tag, "a");
        tag.code = code + 1;
        return names.containsKey(tag);
    }

    //@ ensures \result;
    static boolean recodeValue(int code) { // expect: verified
        Map<Tag, Tag> parents = new HashMap<>();
        Tag tag = new Tag(code), parent = new Tag(code);
        parents.put(tag, parent);
        parent.code++;
        return parents.containsKey(tag);
    }

    //@ ensures \result;
    static boolean recodePart() { // expect: unsupported
        Set<Label> labels = new HashSet<>();
        Label label = new Label(new Tag(1));
        labels.add(label);
        label.tag.code = 2;
        return labels.contains(label);
    }

    //@ ensures \result;
    static boolean mark() { // expect: unsupported
        Set<Label> labels = new HashSet<>();
        Label label = new Label(new Tag(1));
        labels.add(label);
        label.marks[0] = 2;
        return labels.contains(label);
    }

    //@ ensures \result;
    static boolean growPath(boolean grows) { // expect: unsupported
        Set<List<Integer>> paths = new HashSet<>();
        List<Integer> path = new ArrayList<>(List.of(1));
        paths.add(path);
        if (grows) path.add(2);
        return paths.contains(path);
    }

    //@ ensures \result;
    static boolean rewritePath() { // expect: unsupported
        Set<List<Integer>> paths = new HashSet<>();
        List<Integer> path = new ArrayList<>(List.of(1));
        paths.add(path);
        path.set(0, 2);
        return paths.contains(path);
    }

    //@ ensures \result;
    static boolean growCopiedPath() { // expect: verified
        Set<List<Integer>> paths = new HashSet<>();
        List<Integer> path = new ArrayList<>(List.of(1));
        paths.add(new ArrayList<>(path));
        path.add(2);
        return !paths.contains(path);
    }

    //@ ensures \result;
    static boolean cacheHash(int code) { // expect: verified
        Set<Cached> all = new HashSet<>();
        all.add(new Cached(code));
        return all.contains(new Cached(code));
    }

    //@ ensures \result;
    static boolean failsElsewhere(boolean recodes) { // expect: violated
        Set<Tag> tags = new HashSet<>();
        Tag tag = new Tag(1);
        tags.add(tag);
        if (recodes) tag.code = 2;
        return recodes == tags.contains(tag);
    }

    //@ ensures \result;
    static boolean overtake() { // expect: unsupported
        Rank first = new Rank(1);
        TreeSet<Rank> ranks = new TreeSet<>(List.of(first, new Rank(5), new Rank(7)));
        first.place = 9;
        return ranks.contains(first);
    }

    //@ ensures \result;
    static boolean catchUp() { // expect: verified
        Rank first = new Rank(1);
        TreeSet<Rank> ranks = new TreeSet<>(List.of(first, new Rank(5), new Rank(7)));
        first.place = 4;
        return ranks.contains(first);
    }

    //@ ensures names.isEmpty();
    static void drain(List<String> names) { // expect: unsupported
        names.stream().forEach(name -> names.remove(name));
    }

    //@ ensures names.isEmpty();
    static void drainCopy(List<String> names) { // expect: verified
        names.stream().toList().forEach(name -> names.remove(name));
    }

    //@ ensures \result == 0;
    static long countLate() { // expect: unsupported
        List<String> names = new ArrayList<>();
        java.util.stream.Stream<String> all = names.stream();
        names.add("a");
        return all.count();
    }

    enum Colour { WHITE, BLACK }

    record Square(Colour colour, int file) {}

    //@ ensures \result;
    static boolean findsSquare(Colour colour, int file) { // expect: verified
        Set<Square> taken = new HashSet<>();
        taken.add(new Square(colour, file));
        return taken.contains(new Square(colour, file));
    }

    //@ ensures 0 <= \result && \result < 8;
    static int bucket(Object key) { // expect: unknown
        return key.hashCode() % 8;
    }

    //@ ensures 0 <= \result && \result < 8;
    static int colourBucket(Colour key) { // expect: unknown
        return key.hashCode() % 8;
    }

    //@ ensures \result == (key.hashCode() & 7);
    static int maskedBucket(Object key) { // expect: verified
        return Math.floorMod(key.hashCode(), 8);
    }

    //@ requires a != b;
    //@ ensures \result;
    static boolean differ(Object a, Object b) { // expect: unknown
        return a.hashCode() != b.hashCode();
    }
}
