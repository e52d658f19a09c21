package org.slf4j;

import stryker.Model;

/** Logging does nothing. */
public class Logger {
    Logger() {}

    public void trace(String format, Object... arguments) {}
    public void debug(String format, Object... arguments) {}
    public void info(String format, Object... arguments) {}
    public void warn(String format, Object... arguments) {}
    public void error(String format, Object... arguments) {}
    public boolean isTraceEnabled() { return Model.anyInt(0, 1) == 1; }
    public boolean isDebugEnabled() { return Model.anyInt(0, 1) == 1; }
    public boolean isInfoEnabled() { return Model.anyInt(0, 1) == 1; }
}
