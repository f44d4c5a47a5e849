namespace AllocGen.Tests.Faults;

public enum FaultKind
{
    /// <summary>One allocation fails.</summary>
    OutOfMemory,

    /// <summary>One allocation fails, and so does every later one.</summary>
    FullHeap,

    /// <summary>The thread is interrupted just before a lock, spin or sleep, and every lock is taken to be contended.</summary>
    Interrupt,

    /// <summary>A block's hook, a handler, a listener or a scheduler throws.</summary>
    Callback,
}

/// <summary>What users' code throws when it is made to.</summary>
internal sealed class CallbackException() : Exception("A callback failed, as the test told it to.");

/// <summary>The one fault of a run. Each place where it could strike calls in here, and the chosen one throws.</summary>
internal static class Fault
{
    private static FaultKind s_kind;
    private static int s_placesLeft;
    private static bool s_isArmed;

    public static bool HasStruck { get; private set; }

    /// <summary>The thread that was interrupted, if one was.</summary>
    public static Thread? Victim { get; private set; }

    public static void Plan(FaultKind kind, int place) => (s_kind, s_placesLeft, HasStruck, Victim) = (kind, place, false, null);

    /// <summary>Lets the fault strike during an action. What comes before and after it in a scenario runs undisturbed.</summary>
    public static void During(Action action)
    {
        s_isArmed = true;
        try
        {
            action();
        }
        finally
        {
            End();
        }
    }

    public static void End() => s_isArmed = false;

    /// <summary><see cref="InstrumentedCopy"/> puts a call to this before each of the runtime's allocations.</summary>
#pragma warning disable CA2201 // It stands in for the GC.
    public static void Allocating()
    {
        bool isFull = s_isArmed && HasStruck && s_kind == FaultKind.FullHeap;
        if (isFull || Strikes(FaultKind.OutOfMemory) || Strikes(FaultKind.FullHeap)) throw new OutOfMemoryException();
    }
#pragma warning restore CA2201

    /// <summary>Called by each primitive that can put a thread to sleep.</summary>
    public static void Blocking()
    {
        if (!s_isArmed) return;
        Thread thread = Thread.CurrentThread;
        if (Strikes(FaultKind.Interrupt)) (Victim = thread).Interrupt();
        if (!thread.IsInterrupted) return;
        thread.IsInterrupted = false;
        throw new ThreadInterruptedException();
    }

    public static void Calling()
    {
        if (Strikes(FaultKind.Callback)) throw new CallbackException();
    }

    private static bool Strikes(FaultKind kind) => s_isArmed && kind == s_kind && s_placesLeft-- == 0 && (HasStruck = true);
}
