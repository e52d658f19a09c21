package java.util.regex;

import stryker.Model;
import stryker.NoEntry;
import stryker.Regex;

public final class Pattern {
    /** Null for a pattern that is part of the input, since most made-up ones would be malformed. */
    private final Source source;

    private Pattern(String text) { source = new Source(text); }

    public static Pattern compile(String text) {
        Regex.matches(text, "");
        return new Pattern(text);
    }

    public static boolean matches(String pattern, CharSequence text) { return Regex.matches(pattern, text.toString()); }
    public Matcher matcher(CharSequence text) { return new Matcher(this, text); }
    public String[] split(CharSequence text) { return text.toString().split(pattern()); }
    public String toString() { return pattern(); }

    public String pattern() {
        if (source == null) throw Model.unsupported("a `Pattern` that is part of the input");
        return source.text;
    }

    @NoEntry
    private static final class Source {
        final String text;

        Source(String text) { this.text = text; }
    }
}
