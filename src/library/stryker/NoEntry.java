package stryker;

/** No object of this class exists on entry. */
public @interface NoEntry {}
