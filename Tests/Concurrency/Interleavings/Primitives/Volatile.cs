// The types in this folder are in the runtime's own namespace, so its source binds to them and not to System.Threading's.
// Only one thread runs at a time, so none needs to be atomic.
// Fields that are plain or declared volatile are read and written between steps.
namespace AllocGen;

internal static class Volatile
{
    public static T Read<T>(ref readonly T location)
    {
        Scheduler.Step();
        return Scheduler.Done(location);
    }

    public static void Write<T>(ref T location, T value)
    {
        Scheduler.Step();
        if (Scheduler.Racing is { } scheduler) scheduler.Running.Stores.Write(ref location, value);
        else location = value;
        Scheduler.Done(value);
    }
}
