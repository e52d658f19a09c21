package stryker;

/**
 * A regular expression on one text. Backtracking would unroll into too many paths, so each part of the
 * pattern, from the last to the first, gets a table: for each place in the text, where the match that
 * the JDK prefers would end, or -1. A place is the number of units left, which keeps indexes constant.
 */
@NoEntry
public final class Regex {
    private static final int ANY_NUMBER = -1;

    private final String pattern;
    private final int length;
    /** The code point at each place, and -1 at the end. */
    private final int[] points;

    private Regex(String pattern, String text) {
        // A pattern from the input may be malformed, but the narrow characters that stand in for hard
        // ones spell no bracket. They do spell this, which a written pattern has no need of.
        if (pattern.indexOf(0) >= 0) throw Model.unsupported("a regular expression that comes from the input, or holds a NUL");
        this.pattern = pattern;
        length = text.length();
        points = new int[length + 1];
        points[0] = -1;
        for (int left = 1; left <= length; left++) points[left] = text.codePointAt(length - left);
    }

    public static boolean matches(String pattern, String text) {
        return new Regex(pattern, text).ends(true)[text.length()] == 0;
    }

    /** For each index of the text, the end of the match that a search would find there, or -1. */
    public static int[] search(String pattern, String text) {
        Regex regex = new Regex(pattern, text);
        int[] ends = regex.ends(false);
        int[] found = new int[ends.length];
        for (int i = 0; i < found.length; i++) {
            int left = ends[regex.length - i];
            // Whether a search may start inside a surrogate pair depends on the version of the JDK.
            if (left >= 0 && i > 0 && text.codePointAt(i - 1) > 0xffff && Model.anyInt(0, 1) == 0) left = -1;
            found[i] = left < 0 ? -1 : regex.length - left;
        }
        return found;
    }

    static RuntimeException refusal() {
        return Model.unsupported("a regular expression that is malformed, or has flags, look-around, back references or named classes");
    }

    private int[] ends(boolean whole) {
        int[] rest = new int[length + 1];
        for (int left = 1; left <= length; left++) rest[left] = whole ? -1 : left;
        return alternatives(0, pattern.length(), rest);
    }

    private int[] alternatives(int from, int to, int[] rest) {
        int[] starts = new int[to - from + 1];
        int count = 0;
        for (int at = from; at < to; at = pattern.charAt(at) == '|' ? at + 1 : quantifierEnd(atomEnd(at))) {
            starts[count++] = at;
        }
        int[] later = null;
        int[] ends = rest;
        for (int i = count - 1; i >= 0; i--) {
            if (pattern.charAt(starts[i]) == '|') {
                later = either(ends, later);
                ends = rest;
            } else {
                ends = repeated(starts[i], ends);
            }
        }
        return either(ends, later);
    }

    private int[] either(int[] preferred, int[] other) {
        if (other == null) return preferred;
        int[] ends = new int[length + 1];
        for (int left = 0; left <= length; left++) ends[left] = preferred[left] >= 0 ? preferred[left] : other[left];
        return ends;
    }

    private int atomEnd(int at) {
        if (pattern.charAt(at) != '(') return RegexClasses.end(pattern, at);
        int depth = 0;
        do {
            if (at == pattern.length()) throw refusal();
            char c = pattern.charAt(at);
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            at = c == '[' || c == '\\' ? RegexClasses.end(pattern, at) : at + 1;
        } while (depth > 0);
        return at;
    }

    private int quantifierEnd(int at) {
        if (at == pattern.length() || "*+?{".indexOf(pattern.charAt(at)) < 0) return at;
        int end = (pattern.charAt(at) == '{' ? pattern.indexOf('}', at) : at) + 1;
        if (end == 0) throw refusal();
        return pattern.startsWith("?", end) ? end + 1 : end;
    }

    private int count(int from, int to) {
        if (from == to || to - from > 3) throw refusal();
        int count = 0;
        for (int at = from; at < to; at++) {
            if (pattern.charAt(at) < '0' || pattern.charAt(at) > '9') throw refusal();
            count = 10 * count + pattern.charAt(at) - '0';
        }
        return count;
    }

    private int[] repeated(int from, int[] rest) {
        int to = atomEnd(from);
        int end = quantifierEnd(to);
        if (end == to) return once(from, to, rest);
        char quantifier = pattern.charAt(to);
        boolean lazy = end > to + 1 && pattern.charAt(end - 1) == '?';
        int least = quantifier == '+' ? 1 : 0;
        int most = quantifier == '?' ? 1 : ANY_NUMBER;
        if (quantifier == '{') {
            int close = pattern.indexOf('}', to);
            int comma = pattern.lastIndexOf(',', close);
            least = count(to + 1, comma > to ? comma : close);
            most = comma < to ? least : comma + 1 == close ? ANY_NUMBER : count(comma + 1, close);
            if (most != ANY_NUMBER && most < least) throw refusal();
        }
        // The JDK has rules of its own for a round that reads nothing.
        if (new Regex(pattern, "").once(from, to, new int[1])[0] == 0 && quantifier != '?') throw refusal();
        int[] ends = rest;
        for (int round = 0; round < (most == ANY_NUMBER ? length : most - least); round++) {
            int[] more = once(from, to, ends);
            ends = lazy ? either(rest, more) : either(more, rest);
        }
        for (int round = 0; round < least; round++) ends = once(from, to, ends);
        return ends;
    }

    private int[] once(int from, int to, int[] rest) {
        char first = pattern.charAt(from);
        if (first == '(') return alternatives(from + (pattern.startsWith("(?:", from) ? 3 : 1), to - 1, rest);
        int[] ends = new int[length + 1];
        for (int left = 0; left <= length; left++) {
            if (first == '^' || first == '$') {
                ends[left] = (first == '^' ? left == length : endsLastLine(left)) ? rest[left] : -1;
            } else if (RegexClasses.has(pattern, from, to, points[left]) && left > 0) {
                ends[left] = left > 1 && points[left] > 0xffff ? rest[left - 2] : rest[left - 1];
            } else {
                ends[left] = -1;
            }
        }
        return ends;
    }

    private boolean endsLastLine(int left) {
        boolean pair = length > 1 && points[2] == '\r' && points[1] == '\n';
        return left == 0 || left == (pair ? 2 : 1) && RegexClasses.endsLine(points[1]);
    }
}
