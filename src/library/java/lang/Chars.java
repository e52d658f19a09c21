package java.lang;

import stryker.Check;
import stryker.Model;
import stryker.NoEntry;
import stryker.Text;

/** The operations on text that most runs need; `Strings` has the others. */
final class Chars {
    static char[] slice(char[] chars, int from, int to) {
        Check.textRange(from, to, chars.length);
        char[] slice = new char[to - from];
        Model.copy(chars, from, slice, 0, to - from);
        return slice;
    }

    static char[] join(char[] a, char[] b) {
        char[] both = new char[a.length + b.length];
        Model.copy(a, 0, both, 0, a.length);
        Model.copy(b, 0, both, a.length, b.length);
        return both;
    }

    static boolean equal(char[] a, char[] b) {
        if (a.length != b.length) return false;
        for (int i = 0; i < a.length && i < b.length; i++) {
            if (a[i] != b[i]) return false;
        }
        return true;
    }

    static int compare(char[] a, char[] b) {
        for (int i = 0; i < a.length && i < b.length; i++) {
            if (a[i] != b[i]) return a[i] - b[i];
        }
        return a.length - b.length;
    }

    static int hash(char[] chars) {
        int hash = 0;
        for (int i = 0; i < chars.length; i++) hash = (hash << 5) - hash + chars[i];
        return hash;
    }

    @NoEntry
    static final class Joined extends Text {
        private final String left;
        private final String right;

        Joined(String left, String right) {
            this.left = left;
            this.right = right;
        }

        public char[] chars() {
            return join(left.units(), right.units());
        }
    }
}
