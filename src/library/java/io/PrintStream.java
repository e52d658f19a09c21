package java.io;

/** Printing does nothing. */
public class PrintStream {
    public PrintStream(OutputStream sink) {}

    public void println() {}

    //repeat boolean char int long float double char[] String Object
    public void print($type value) {}

    public void println($type value) {}

    //end
    public PrintStream printf(String format, Object... arguments) {
        return this;
    }

    public PrintStream format(String format, Object... arguments) {
        return this;
    }

    public void flush() {}
}
