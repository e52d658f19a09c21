package java.lang;

import java.io.PrintStream;
import java.io.Serializable;

public class Throwable implements Serializable {
    private String message;
    private Throwable cause;
    /** False where a failed JVM check made the exception, with a message of the JVM's own. */
    private boolean constructed;

    public Throwable() {
        constructed = true;
    }

    public Throwable(String message) {
        this.message = message;
        constructed = true;
    }

    public Throwable(String message, Throwable cause) {
        this.message = message;
        this.cause = cause;
        constructed = true;
    }

    public Throwable(Throwable cause) {
        this(cause == null ? null : String.unknown(), cause);
    }

    public String getMessage() {
        return constructed ? message : String.unknown();
    }

    public String getLocalizedMessage() {
        return getMessage();
    }

    public Throwable getCause() {
        return cause;
    }

    /** Nothing can read them back, since `getSuppressed` is not modelled. */
    public final void addSuppressed(Throwable suppressed) {}

    public void printStackTrace() {}

    public void printStackTrace(PrintStream stream) {}
}
