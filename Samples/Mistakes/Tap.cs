using System.Threading.Channels;
using AllocGen;

namespace Mistakes;

/// <summary>Containers that lose the references put in them.</summary>
public sealed class Tap
{
    private readonly List<BufferRef> _seen = []; // warning ALG1006

    public int Count => _seen.Count;

    public static Channel<BufferRef> KeepLatest() =>
        Channel.CreateBounded<BufferRef>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }); // warning ALG1007

    public void Observe(BufferRef packet) => _seen.Add(packet.AddRef());
}
