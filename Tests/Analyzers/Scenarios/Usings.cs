global using System.Buffers;
global using System.Buffers.Binary;
global using System.Collections.Concurrent;
global using System.Diagnostics;
global using System.Diagnostics.CodeAnalysis;
global using System.Runtime.InteropServices;
global using System.Threading.Channels;
global using Packet = Wire.Sample;
global using Page = Pages.Sample;
