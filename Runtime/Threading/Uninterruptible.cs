namespace AllocGen;

/// <summary>Ways to wait briefly that never throw <see cref="ThreadInterruptedException"/>, and leave the interrupt pending instead.</summary>
/// <remarks>
/// A contended <see langword="lock"/> and a <see cref="SpinWait"/> both throw on an interrupted thread, in the middle of a step that
/// must finish. The runtime therefore uses neither directly.
/// </remarks>
internal static class Uninterruptible
{
    /// <summary>Takes an object's monitor until the result is disposed: <c>using (Uninterruptible.Lock(gate)) { }</c>.</summary>
    public static Held Lock(object gate)
    {
        bool interrupted = false;
        for (bool taken = false; !taken;)
        {
            try
            {
                Monitor.Enter(gate, ref taken);
            }
            catch (ThreadInterruptedException)
            {
                interrupted = true;
            }
            catch (OutOfMemoryException)
            {
                // A contended monitor allocates, and so does the exception for an interrupt. An uncontended one does not.
                Thread.Yield();
            }
        }

        return new Held(gate, interrupted);
    }

    /// <summary>Lets other threads run for a moment, longer with each call on one spinner.</summary>
    public static void Spin(ref SpinWait spinner)
    {
        try
        {
            spinner.SpinOnce();
        }
        catch (ThreadInterruptedException)
        {
            Thread.Yield();
            Thread.CurrentThread.Interrupt();
        }
    }

    /// <summary>A monitor that this thread holds.</summary>
    public readonly ref struct Held(object gate, bool interrupted)
    {
        public void Dispose()
        {
            Monitor.Exit(gate);
            if (interrupted) Thread.CurrentThread.Interrupt();
        }
    }
}
