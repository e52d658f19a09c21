package java.util.logging;

import java.util.function.Supplier;
import stryker.Model;

/** Logging does nothing. */
public class Logger {
    private Logger() {}

    public static Logger getLogger(String name) { return new Logger(); }
    public static Logger getGlobal() { return new Logger(); }
    public boolean isLoggable(Level level) { return Model.anyInt(0, 1) == 1; }
    public void log(Level level, String message, Object detail) {}

    //repeat String Supplier<String>
    public void log(Level level, $type message) {}
    public void severe($type message) {}
    public void warning($type message) {}
    public void info($type message) {}
    public void config($type message) {}
    public void fine($type message) {}
    public void finer($type message) {}
    public void finest($type message) {}
    //end
}
