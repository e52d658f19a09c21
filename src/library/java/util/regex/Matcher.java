package java.util.regex;

import stryker.Check;
import stryker.Model;
import stryker.NoEntry;
import stryker.Regex;
import stryker.Text;

public final class Matcher {
    /** Null for a matcher that is part of the input. */
    private final Search search;

    Matcher(Pattern pattern, CharSequence text) {
        Check.notNull(text);
        if (!(text instanceof String)) throw Model.unsupported("a `Matcher` on text that can change");
        search = new Search(pattern.pattern(), (String) text);
    }

    private Search search() {
        if (search == null) throw Model.unsupported("a `Matcher` that is part of the input");
        return search;
    }

    private Search match() {
        if (search().start < 0) throw new IllegalStateException(Text.unknown());
        if (search.isSpent) throw Model.unsupported("reading a match after a search has passed the end");
        return search;
    }

    public boolean matches() { return search().whole(); }
    public boolean find() { return search().next(); }
    public int start() { return match().start; }
    public int end() { return match().end; }
    public String group() { return match().text.substring(start(), end()); }

    @NoEntry
    private static final class Search {
        final String pattern;
        final String text;
        int start = -1;
        int end;
        boolean isSpent;
        boolean hasTried;

        Search(String pattern, String text) {
            this.pattern = pattern;
            this.text = text;
        }

        boolean whole() {
            isSpent = false;
            hasTried = true;
            start = Regex.matches(pattern, text) ? 0 : -1;
            if (start == 0) end = text.length();
            return start == 0;
        }

        boolean next() {
            // Where the JDK goes on from then depends on how far it had backtracked.
            if (hasTried && start < 0) throw Model.unsupported("`Matcher.find` after an attempt has failed");
            hasTried = true;
            int[] ends = Regex.search(pattern, text);
            int from = start == end ? end + 1 : end;
            isSpent = from == ends.length;
            if (isSpent) return false;
            start = -1;
            for (int i = 0; i < ends.length; i++) {
                if (start < 0 && i >= from && ends[i] >= 0) {
                    start = i;
                    end = ends[i];
                }
            }
            return start >= 0;
        }
    }
}
