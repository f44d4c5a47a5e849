// The compiler finds the type behind a lock statement by its full name, and looks in the source first.
namespace System.Threading;

internal static class Monitor
{
    private static readonly Dictionary<object, (Worker Owner, int Depth)> s_held = new(ReferenceEqualityComparer.Instance);

    public static void Enter(object gate, ref bool taken)
    {
        Fault.Blocking();
        Worker self = Scheduler.Current.Running;
        Scheduler.WaitUntil(() => !s_held.TryGetValue(gate, out var held) || held.Owner == self);
        s_held[gate] = (self, s_held.GetValueOrDefault(gate).Depth + 1);
        taken = Scheduler.Done(true);
    }

    public static void Exit(object gate)
    {
        Scheduler.FencedStep();
        s_held.Remove(gate, out var held);
        if (held.Depth > 1) s_held[gate] = (held.Owner, held.Depth - 1);
        Scheduler.Done(gate);
    }
}
