package stryker;

/** The parts of a regular expression that stand for one character. */
final class RegexClasses {
    static int end(String pattern, int from) {
        char first = pattern.charAt(from);
        if ("*+?{)".indexOf(first) >= 0) throw Regex.refusal();
        if (first != '[') return memberEnd(pattern, from);
        int at = pattern.startsWith("[^", from) ? from + 2 : from + 1;
        do {
            if (pattern.startsWith("[", at) || pattern.startsWith("&&", at)) throw Regex.refusal();
            at = memberEnd(pattern, at);
        } while (!pattern.startsWith("]", at));
        return at + 1;
    }

    private static int memberEnd(String pattern, int at) {
        int end = pattern.startsWith("\\", at) ? at + 2 : at + 1;
        if (end > pattern.length() || pattern.charAt(end - 1) >= 0xd800) throw Regex.refusal();
        return end;
    }

    /** It reads the whole class whatever the answer, so that a malformed one is always refused. */
    static boolean has(String pattern, int from, int to, int point) {
        if (pattern.charAt(from) == '.') return !endsLine(point);
        if (pattern.charAt(from) != '[') return isMember(pattern, from, point);
        boolean negated = pattern.charAt(from + 1) == '^';
        boolean found = false;
        for (int at = negated ? from + 2 : from + 1; at < to - 1; at = memberEnd(pattern, at)) {
            int next = memberEnd(pattern, at);
            int low = literal(pattern, at);
            if (low >= 0 && pattern.charAt(next) == '-' && next + 2 < to) {
                at = next + 1;
                int high = literal(pattern, at);
                if (high < low) throw Regex.refusal();
                found |= low <= point & point <= high;
            } else {
                found |= isMember(pattern, at, point);
            }
        }
        return found != negated;
    }

    /** The character that is written here, or -1 for a class such as that of the digits. */
    private static int literal(String pattern, int at) {
        if (pattern.charAt(at) != '\\') return pattern.charAt(at);
        char c = pattern.charAt(at + 1);
        int control = "tnrf".indexOf(c);
        if (control >= 0) return "\t\n\r\f".charAt(control);
        if ("dswDSW".indexOf(c) >= 0) return -1;
        if (isWord(c) && c != '_') throw Regex.refusal();
        return c;
    }

    private static boolean isMember(String pattern, int at, int point) {
        int literal = literal(pattern, at);
        if (literal >= 0) return point == literal;
        char name = pattern.charAt(at + 1);
        int lower = name | 32;
        boolean holds = lower == 'd' ? isDigit(point) : lower == 'w' ? isWord(point) : point == ' ' | point >= 9 & point <= 13;
        return holds == (name == lower);
    }

    private static boolean isDigit(int point) {
        return point >= '0' & point <= '9';
    }

    private static boolean isWord(int point) {
        return isDigit(point) | point == '_' | (point | 32) >= 'a' & (point | 32) <= 'z';
    }

    static boolean endsLine(int point) {
        return point == '\n' | point == '\r' | point == 0x85 | point == 0x2028 | point == 0x2029;
    }
}
