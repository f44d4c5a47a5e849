using System.Globalization;
using System.Text;
using AllocGen;

// "produce NAME TEXT" shares the text, prints its offset, and keeps it until its input ends.
// "read NAME OFFSET LENGTH" prints the text in that range once for each line of its input.
if (args is ["produce", var name, var text])
{
    using var segment = new SharedMemoryAllocator(name, capacity: 4096);
    using var buffer = segment.Allocate(text.Length, new AllocationOptions { Prefix = 100 });
    Encoding.ASCII.GetBytes(text, buffer.WritableSpan);
    Console.WriteLine(segment.TryLocate(buffer, out var range) ? range.Offset : -1);
    Console.In.ReadToEnd();
}
else
{
    using var view = SharedMemoryView.Open(args[1]);
    using var buffer = view.Acquire(new SharedRange(long.Parse(args[2], CultureInfo.InvariantCulture), int.Parse(args[3], CultureInfo.InvariantCulture)));
    while (Console.ReadLine() is not null)
        Console.WriteLine(Encoding.ASCII.GetString(buffer.Span));
}
